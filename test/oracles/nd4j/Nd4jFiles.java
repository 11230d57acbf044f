import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.Shape;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.serde.binary.BinarySerde;

/**
 * ND4J as the judge of its own formats. Start it with run.sh.
 *
 * <p>`write FILE` stores sample files as Base64 in one JSON object. `read FOLDER` prints what ND4J
 * finds in each file, one line each; a file's extension names its form.
 */
public class Nd4jFiles {
  private static final List<DataType> TYPES =
      List.of(
          DataType.DOUBLE, DataType.FLOAT, DataType.HALF, DataType.BFLOAT16, DataType.LONG,
          DataType.INT, DataType.SHORT, DataType.BYTE, DataType.UINT64, DataType.UINT32,
          DataType.UINT16, DataType.UBYTE, DataType.BOOL);

  public static void main(String[] arguments) throws IOException {
    switch (arguments[0]) {
      case "write" -> write(Path.of(arguments[1]));
      case "read" -> read(new File(arguments[1]));
      default -> throw new IllegalArgumentException("Expected `write FILE` or `read FOLDER`.");
    }
  }

  /** 0, 1, 2 and so on, in row-major order. */
  private static INDArray counting(DataType type, long... shape) {
    return Nd4j.arange(Shape.lengthOf(shape)).castTo(type).reshape(shape).dup('c');
  }

  private static Map<String, INDArray> samples() {
    Map<String, INDArray> samples = new TreeMap<>();
    for (DataType type : TYPES) {
      samples.put(type.name(), counting(type, 2, 3));
    }
    samples.put("column-major", counting(DataType.FLOAT, 2, 3, 4).dup('f'));
    samples.put("permuted", counting(DataType.FLOAT, 2, 3, 4).permute(1, 0, 2));
    samples.put("vector", Nd4j.createFromArray(-1.5, 0.1, 1e300));
    samples.put("large", Nd4j.createFromArray(Long.MIN_VALUE, (1L << 53) + 1));
    samples.put("scalar", Nd4j.scalar(2.5f));
    return samples;
  }

  private static byte[] stream(INDArray array) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Nd4j.write(array, new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  private static byte[] serde(INDArray array) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    BinarySerde.writeArrayToOutputStream(array, bytes);
    return bytes.toByteArray();
  }

  private static byte[] saved(DataSet dataSet) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    dataSet.save(bytes);
    return bytes.toByteArray();
  }

  private static void write(Path destination) throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (Map.Entry<String, INDArray> sample : samples().entrySet()) {
      files.put(sample.getKey() + ".stream", stream(sample.getValue()));
      files.put(sample.getKey() + ".serde", serde(sample.getValue()));
    }
    for (String algorithm : List.of("GZIP", "NOOP")) {
      for (String name : List.of("FLOAT", "DOUBLE", "INT", "column-major")) {
        INDArray compressed = Nd4j.getCompressor().compress(samples().get(name), algorithm);
        files.put(name + "." + algorithm + ".stream", stream(compressed));
        files.put(name + "." + algorithm + ".serde", serde(compressed));
      }
    }
    files.put("empty.stream", stream(Nd4j.create(DataType.FLOAT, 0, 3)));
    files.put("shapeless.stream", stream(Nd4j.empty(DataType.INT)));

    INDArray features = counting(DataType.FLOAT, 2, 3, 4);
    INDArray labels = counting(DataType.DOUBLE, 2, 1, 4);
    INDArray featuresMask = Nd4j.createFromArray(new float[][] {{1, 1, 1, 1}, {1, 1, 0, 0}});
    INDArray labelsMask = Nd4j.createFromArray(new float[][] {{0, 0, 0, 1}, {0, 1, 0, 0}});
    files.put("masked.dataset", saved(new DataSet(features, labels, featuresMask, labelsMask)));
    files.put("autoencoder.dataset", saved(new DataSet(features, features)));
    DataSet named = new DataSet(features, labels);
    named.setLabelNames(List.of("height"));
    files.put("named.dataset", saved(named));

    Base64.Encoder base64 = Base64.getEncoder();
    StringJoiner json = new StringJoiner(",\n", "{\n", "\n}\n");
    files.forEach(
        (name, bytes) -> json.add("  \"%s\": \"%s\"".formatted(name, base64.encodeToString(bytes))));
    Files.writeString(destination, json.toString());
  }

  /** The type, the shape and the values in row-major order. */
  private static String describe(INDArray stored) {
    if (stored == null) {
      return "none";
    }
    INDArray array = stored.isCompressed() ? Nd4j.getCompressor().decompress(stored) : stored;
    StringBuilder text = new StringBuilder(array.dataType().name());
    text.append(Arrays.toString(array.shape()).replace(" ", ""));
    for (long index = 0; index < array.length(); index++) {
      INDArray flat = array.dup('c').reshape(array.length());
      text.append(array.isR() ? " " + flat.getDouble(index) : " " + flat.getLong(index));
    }
    return text.toString();
  }

  private static String describe(File file) throws IOException {
    if (file.getName().endsWith(".stream")) {
      return describe(Nd4j.readBinary(file));
    }
    if (file.getName().endsWith(".serde")) {
      return describe(BinarySerde.readFromDisk(file));
    }
    DataSet dataSet = new DataSet();
    dataSet.load(file);
    return String.join(
        " | ",
        describe(dataSet.getFeatures()),
        describe(dataSet.getLabels()),
        describe(dataSet.getFeaturesMaskArray()),
        describe(dataSet.getLabelsMaskArray()));
  }

  private static void read(File folder) throws IOException {
    for (File file : folder.listFiles()) {
      try {
        System.out.println(file.getName() + "\t" + describe(file));
      } catch (RuntimeException failure) {
        System.out.println(file.getName() + "\tfailed: " + failure);
      }
    }
  }
}
