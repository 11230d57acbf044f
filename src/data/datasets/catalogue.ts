// Addresses, sizes and checksums are those that TensorFlow Datasets 4.9.10 records.

import type { ImageFormat } from "../images/options.js";

export interface DatasetFile {
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface DatasetPart {
  readonly path: string;
  readonly labels?: string;
}

export interface DatasetBlock extends DatasetPart {
  readonly format: ImageFormat;
  readonly test?: DatasetPart;
}

export interface Dataset {
  readonly name: string;
  readonly description: string;
  readonly credit: string;
  /** Null where only the homepage can tell the terms. */
  readonly licence: string | null;
  readonly homepage: string;
  /** A file's name follows it. */
  readonly address: string;
  readonly files: readonly DatasetFile[];
  /** A config's `data`, with paths from the dataset's folder. */
  readonly data: DatasetBlock;
}

const IDX_FILES: DatasetBlock = {
  format: "idx",
  path: "train-images-idx3-ubyte.gz",
  labels: "train-labels-idx1-ubyte.gz",
  test: { path: "t10k-images-idx3-ubyte.gz", labels: "t10k-labels-idx1-ubyte.gz" },
};

export const DATASETS: readonly Dataset[] = [
  {
    name: "mnist",
    description: "Handwritten digits, 28 x 28 grey, 10 classes",
    credit: "Yann LeCun, Corinna Cortes and Christopher Burges, from NIST data",
    licence: "CC BY-SA 3.0",
    homepage: "http://yann.lecun.com/exdb/mnist/",
    address: "https://storage.googleapis.com/cvdf-datasets/mnist/",
    files: [
      {
        name: "t10k-images-idx3-ubyte.gz",
        bytes: 1_648_877,
        sha256: "8d422c7b0a1c1c79245a5bcf07fe86e33eeafee792b84584aec276f5a2dbc4e6",
      },
      {
        name: "t10k-labels-idx1-ubyte.gz",
        bytes: 4542,
        sha256: "f7ae60f92e00ec6debd23a6088c31dbd2371eca3ffa0defaefb259924204aec6",
      },
      {
        name: "train-images-idx3-ubyte.gz",
        bytes: 9_912_422,
        sha256: "440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609",
      },
      {
        name: "train-labels-idx1-ubyte.gz",
        bytes: 28_881,
        sha256: "3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c",
      },
    ],
    data: IDX_FILES,
  },
  {
    name: "fashion-mnist",
    description: "Clothing, 28 x 28 grey, 10 classes",
    credit: "Zalando SE",
    licence: "MIT",
    homepage: "https://github.com/zalandoresearch/fashion-mnist",
    address: "http://fashion-mnist.s3-website.eu-central-1.amazonaws.com/",
    files: [
      {
        name: "t10k-images-idx3-ubyte.gz",
        bytes: 4_422_102,
        sha256: "346e55b948d973a97e58d2351dde16a484bd415d4595297633bb08f03db6a073",
      },
      {
        name: "t10k-labels-idx1-ubyte.gz",
        bytes: 5148,
        sha256: "67da17c76eaffca5446c3361aaab5c3cd6d1c2608764d35dfb1850b086bf8dd5",
      },
      {
        name: "train-images-idx3-ubyte.gz",
        bytes: 26_421_880,
        sha256: "3aede38d61863908ad78613f6a32ed271626dd12800ba2636569512369268a84",
      },
      {
        name: "train-labels-idx1-ubyte.gz",
        bytes: 29_515,
        sha256: "a04f17134ac03560a47e3764e11b92fc97de4d1bfaf8ba1a3aa29af54cc90845",
      },
    ],
    data: IDX_FILES,
  },
  {
    name: "kmnist",
    description: "Cursive Japanese, 28 x 28 grey, 10 classes",
    credit:
      "Tarin Clanuwat, Mikel Bober-Irizar, Asanobu Kitamoto, Alex Lamb, Kazuaki Yamamoto and David Ha",
    licence: "CC BY-SA 4.0",
    homepage: "http://codh.rois.ac.jp/kmnist/index.html.en",
    address: "http://codh.rois.ac.jp/kmnist/dataset/kmnist/",
    files: [
      {
        name: "t10k-images-idx3-ubyte.gz",
        bytes: 3_041_136,
        sha256: "edd7a857845ad6bb1d0ba43fe7e794d164fe2dce499a1694695a792adfac43c5",
      },
      {
        name: "t10k-labels-idx1-ubyte.gz",
        bytes: 5120,
        sha256: "20bb9a0ef54c7db3efc55a92eef5582c109615df22683c380526788f98e42a1c",
      },
      {
        name: "train-images-idx3-ubyte.gz",
        bytes: 18_165_135,
        sha256: "51467d22d8cc72929e2a028a0428f2086b092bb31cfb79c69cc0a90ce135fde4",
      },
      {
        name: "train-labels-idx1-ubyte.gz",
        bytes: 29_497,
        sha256: "e38f9ebcd0f3ebcdec7fc8eabdcdaef93bb0df8ea12bee65224341c8183d8e17",
      },
    ],
    data: IDX_FILES,
  },
  {
    name: "cifar-10",
    description: "Photographs, 32 x 32 colour, 10 classes",
    credit: "Alex Krizhevsky",
    licence: null,
    homepage: "https://www.cs.toronto.edu/~kriz/cifar.html",
    address: "https://www.cs.toronto.edu/~kriz/",
    files: [
      {
        name: "cifar-10-binary.tar.gz",
        bytes: 170_052_171,
        sha256: "c4a38c50a1bc5f3a1c5537f2155ab9d68f9f25eb1ed8d9ddda3db29a59bca1dd",
      },
    ],
    data: {
      format: "cifar",
      path: "cifar-10-batches-bin/data_batch_*.bin",
      test: { path: "cifar-10-batches-bin/test_batch.bin" },
    },
  },
  {
    name: "cifar-100",
    description: "Photographs, 32 x 32 colour, 100 classes",
    credit: "Alex Krizhevsky",
    licence: null,
    homepage: "https://www.cs.toronto.edu/~kriz/cifar.html",
    address: "https://www.cs.toronto.edu/~kriz/",
    files: [
      {
        name: "cifar-100-binary.tar.gz",
        bytes: 168_513_733,
        sha256: "58a81ae192c23a4be8b1804d68e518ed807d710a4eb253b1f2a199162a40d8ec",
      },
    ],
    data: {
      format: "cifar",
      path: "cifar-100-binary/train.bin",
      test: { path: "cifar-100-binary/test.bin" },
    },
  },
  {
    name: "imagenette",
    description: "Photographs, 160 pixels, 10 classes",
    credit: "Jeremy Howard, from ImageNet",
    licence: null,
    homepage: "https://github.com/fastai/imagenette",
    address: "https://s3.amazonaws.com/fast-ai-imageclas/",
    files: [
      {
        name: "imagenette2-160.tgz",
        bytes: 99_003_388,
        sha256: "64d0c4859f35a461889e0147755a999a48b49bf38a7e0f9bd27003f10db02fe5",
      },
    ],
    data: {
      format: "images",
      path: "imagenette2-160/train",
      test: { path: "imagenette2-160/val" },
    },
  },
];
