import java.io.ByteArrayOutputStream;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.conf.*;
import org.deeplearning4j.nn.conf.graph.*;
import org.deeplearning4j.nn.conf.graph.rnn.*;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.*;
import org.deeplearning4j.nn.conf.layers.convolutional.*;
import org.deeplearning4j.nn.conf.layers.misc.*;
import org.deeplearning4j.nn.conf.layers.objdetect.Yolo2OutputLayer;
import org.deeplearning4j.nn.conf.layers.recurrent.*;
import org.deeplearning4j.nn.conf.layers.util.MaskZeroLayer;
import org.deeplearning4j.nn.conf.layers.variational.*;
import org.deeplearning4j.nn.conf.preprocessor.*;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.activations.IActivation;
import org.nd4j.linalg.activations.impl.*;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.MultiDataSet;
import org.nd4j.linalg.dataset.api.preprocessor.*;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.RmsProp;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;
import org.nd4j.shade.jackson.databind.ObjectMapper;

/** Saves tiny networks with random parameters, each with its inputs and Deeplearning4j's outputs. */
public class Models {
  static final int BATCH = 2;
  static final Map<String, Object> cases = new TreeMap<>();
  static final ConvolutionMode SAME = ConvolutionMode.Same;

  public static void main(String[] arguments) throws Exception {
    Nd4j.getRandom().setSeed(1);
    rows();
    activations();
    images();
    volumes();
    sequences();
    vertices();
    normalizers();
    String json = new ObjectMapper().writeValueAsString(cases);
    Files.writeString(Path.of(arguments[0]), json + "\n");
  }

  static void rows() {
    InputType four = InputType.feedForward(4);
    chain("dense", four,
        new DenseLayer.Builder().nOut(3).hasLayerNorm(true).dropOut(0.8).build(),
        new BatchNormalization.Builder().build(),
        new DropoutLayer.Builder(0.6).build(),
        new FrozenLayer(new DenseLayer.Builder().nIn(3).nOut(5).hasBias(false).build()),
        new BatchNormalization.Builder().useLogStd(false).build(),
        new ElementWiseMultiplicationLayer.Builder().nIn(5).nOut(5).build(),
        new FrozenLayerWithBackprop(dense(3)),
        new OutputLayer.Builder(LossFunction.XENT).nOut(2).activation(Activation.SIGMOID).build());
    chain("pretrained", four,
        new AutoEncoder.Builder().nOut(3).build(),
        new VariationalAutoencoder.Builder().encoderLayerSizes(4, 3).decoderLayerSizes(2, 5).nOut(2)
            .reconstructionDistribution(new CompositeReconstructionDistribution.Builder()
                .addDistribution(2, new GaussianReconstructionDistribution())
                .addDistribution(1, new BernoulliReconstructionDistribution()).build())
            .pzxActivationFunction(Activation.SOFTSIGN).build(),
        new CenterLossOutputLayer.Builder().nOut(3).activation(Activation.SOFTMAX).build());
    chain("repeat", four, dense(3), new RepeatVector.Builder().repetitionFactor(4).build(),
        new RnnLossLayer.Builder(LossFunction.MCXENT).activation(Activation.SOFTMAX).build());
    chain("embedding", null, Nd4j.create(new float[][] {{4}, {1}}), null,
        new EmbeddingLayer.Builder().nIn(5).nOut(3).hasBias(true).build(),
        new LossLayer.Builder(LossFunction.MSE).build());
    chain("embedding sequence", null, Nd4j.create(new float[][] {{4, 0, 2}, {1, 1, 3}}), null,
        new EmbeddingSequenceLayer.Builder().nIn(5).nOut(3).build(),
        new GlobalPoolingLayer.Builder(PoolingType.SUM).build());
  }

  static void activations() {
    List<IActivation> functions = new ArrayList<>(List.of(
        new ActivationReLU(1.5, 0.5, 0.1), new ActivationReLU(null, null, 0.2),
        new ActivationGELU(true), new ActivationELU(0.5), new ActivationLReLU(0.3),
        new ActivationThresholdedReLU(0.4)));
    Arrays.stream(Activation.values()).map(Activation::getActivationFunction).forEach(functions::add);
    var graph = base().graphBuilder().addInputs("x");
    List<String> names = new ArrayList<>();
    for (IActivation function : functions) {
      String name = names.size() + " " + function;
      // An activation overwrites its input, so each gets a copy.
      graph.addVertex("copy " + name, new ScaleVertex(1), "x");
      graph.addLayer(name, new ActivationLayer(function), "copy " + name);
      names.add(name);
    }
    graph.setOutputs(names.toArray(String[]::new));
    graph("activations", graph, null, Nd4j.linspace(-4, 7, 24).reshape(BATCH, 12).castTo(Nd4j.dataType()));
  }

  static void images() {
    for (CNN2DFormat format : CNN2DFormat.values()) {
      InputType type = InputType.convolutional(8, 6, 2, format);
      chain("convolution " + format, type,
          new ConvolutionLayer.Builder(3, 2).nOut(3).padding(1, 0).dilation(1, 2).build(),
          new BatchNormalization.Builder().build(),
          new LocalResponseNormalization.Builder().n(3).alpha(0.3).build(),
          new SubsamplingLayer.Builder(PoolingType.MAX).kernelSize(2, 2).build(),
          dense(3));
      chain("separable " + format, type,
          new SeparableConvolution2D.Builder(2, 3).depthMultiplier(2).nOut(3).convolutionMode(SAME).build(),
          new DepthwiseConvolution2D.Builder(2, 3).depthMultiplier(2).stride(2, 1).build(),
          new ZeroPaddingLayer.Builder(1, 0, 2, 1).build(),
          new Upsampling2D.Builder().size(new int[] {1, 2}).build(),
          new Cropping2D.Builder(0, 1, 3, 5).build(),
          new CnnLossLayer.Builder(LossFunction.MCXENT).activation(Activation.SOFTMAX).build());
      chain("deconvolution " + format, InputType.convolutional(3, 2, 2, format),
          new Deconvolution2D.Builder(3, 2).stride(2, 1).padding(1, 0).nOut(3).build(),
          new Deconvolution2D.Builder(3, 3).stride(2, 2).convolutionMode(SAME).nOut(2).build());
      chain("space to depth " + format, type,
          new SpaceToDepthLayer.Builder(2).dataFormat(format).build());
    }
    InputType type = InputType.convolutional(5, 4, 2);
    for (boolean countsPadding : new boolean[] {true, false}) {
      var pool = new SubsamplingLayer.Builder(PoolingType.AVG).kernelSize(3, 3).convolutionMode(SAME);
      chain("average pool " + countsPadding, type, pool.avgPoolIncludePadInDivisor(countsPadding).build());
    }
    chain("p-norm pool", type,
        new SubsamplingLayer.Builder(PoolingType.PNORM).pnorm(3).kernelSize(2, 3).padding(1, 1).build(),
        new GlobalPoolingLayer.Builder(PoolingType.PNORM).pnorm(2).collapseDimensions(false).build());
    chain("prelu", type, new PReLULayer.Builder().inputShape(2, 5, 4).sharedAxes(2).build(),
        new ActivationLayer(Activation.SOFTMAX));
    chain("flat images", InputType.convolutionalFlat(5, 4, 2),
        new ConvolutionLayer.Builder(2, 2).nOut(3).build(),
        new GlobalPoolingLayer.Builder(PoolingType.AVG).build());
    chain("yolo", InputType.convolutional(2, 3, 2),
        new ConvolutionLayer.Builder(1, 1).nOut(14).build(),
        new Yolo2OutputLayer.Builder().boundingBoxPriors(Nd4j.create(new float[][] {{1, 2}, {3, 0.5f}})).build());
    chain("locally connected", type,
        new LocallyConnected2D.Builder().kernelSize(2, 3).stride(1, 1).nOut(2).activation(Activation.TANH).build());
  }

  static void volumes() {
    var format = Convolution3D.DataFormat.NCDHW;
    chain("volumes", InputType.convolutional3D(format, 4, 5, 3, 2),
        new Convolution3D.Builder().kernelSize(2, 3, 2).stride(1, 2, 1).convolutionMode(SAME).nOut(3).dataFormat(format).build(),
        new ZeroPadding3DLayer.Builder(1, 0, 0, 1, 1, 1).build(),
        new Subsampling3DLayer.Builder(PoolingType.MAX).kernelSize(2, 2, 2).stride(1, 1, 2).build(),
        new Upsampling3D.Builder(2).build(),
        new Cropping3D.Builder(1, 2, 0, 1, 1, 0).build(),
        new Subsampling3DLayer.Builder(PoolingType.AVG).kernelSize(2, 2, 2).stride(2, 2, 1).build());
    chain("flat volumes", InputType.convolutional3D(format, 3, 4, 3, 2), random(BATCH, 2, 3, 4, 3), null,
        new Convolution3D.Builder().kernelSize(2, 2, 2).convolutionMode(ConvolutionMode.Truncate).nOut(2).dataFormat(format).build(),
        dense(2));
  }

  static void sequences() {
    for (RNNFormat format : RNNFormat.values()) {
      InputType type = InputType.recurrent(3, 6, format);
      chain("recurrent " + format, type,
          new LSTM.Builder().nOut(2).dataFormat(format).build(),
          new GravesLSTM.Builder().nOut(3).activation(Activation.SOFTSIGN).dataFormat(format).build(),
          dense(4),
          new SimpleRnn.Builder().nOut(2).dataFormat(format).build(),
          new RnnOutputLayer.Builder().nOut(3).activation(Activation.SOFTMAX).dataFormat(format).build());
    }
    InputType type = InputType.recurrent(3, 6);
    for (Bidirectional.Mode mode : Bidirectional.Mode.values()) {
      chain("bidirectional " + mode, type, new Bidirectional(mode, new LSTM.Builder().nOut(2).build()));
    }
    chain("last step", type, new GravesBidirectionalLSTM.Builder().nOut(2).build(),
        new TimeDistributed(dense(3)),
        new LastTimeStep(new SimpleRnn.Builder().nOut(2).build()), dense(2));
    chain("hard gates", type,
        new LSTM.Builder().nOut(2).gateActivationFunction(Activation.HARDSIGMOID).build());
    chain("convolution 1d", type,
        new ZeroPadding1DLayer.Builder(1, 2).build(),
        new Convolution1DLayer.Builder().kernelSize(3).nOut(2).build());
    chain("causal convolution 1d", type,
        new Convolution1DLayer.Builder().kernelSize(2).nOut(3).convolutionMode(ConvolutionMode.Causal).build());
    chain("pooling 1d", type,
        new Subsampling1DLayer.Builder(2, 2).build(),
        new Upsampling1D.Builder(2).build(),
        new Cropping1D.Builder(1, 0).build());
    chain("locally connected 1d", type,
        new LocallyConnected1D.Builder().kernelSize(2).stride(2).nOut(2).activation(Activation.TANH).build());
    chain("attention", type,
        new SelfAttentionLayer.Builder().nIn(3).nOut(3).nHeads(1).projectInput(false).build(),
        new SelfAttentionLayer.Builder().nOut(4).nHeads(2).projectInput(true).build());
    INDArray gapped = random(BATCH, 3, 4);
    gapped.tensorAlongDimension(1, 1).assign(0);
    chain("mask zero", null, gapped, null, new MaskZeroLayer(new LSTM.Builder().nIn(3).nOut(2).build(), 0));
    var video = base().list()
        .layer(new ConvolutionLayer.Builder(2, 2).nIn(2).nOut(2).build())
        .layer(new LSTM.Builder().nIn(4).nOut(2).build())
        .inputPreProcessor(0, new RnnToCnnPreProcessor(3, 2, 2))
        .inputPreProcessor(1, new CnnToRnnPreProcessor(2, 1, 2));
    list("video", video, random(BATCH, 12, 3), null);
  }

  static void vertices() {
    var rows = base().graphBuilder().addInputs("a", "b")
        .addLayer("left", dense(4, 3), "a").addLayer("right", dense(2, 3), "b")
        .addVertex("stack", new StackVertex(), "left", "right")
        .addLayer("shared", dense(3, 2), "stack")
        .addVertex("first", new UnstackVertex(0, 2), "shared")
        .addVertex("second", new UnstackVertex(1, 2), "shared")
        .addVertex("distance", new L2Vertex(), "first", "second")
        .addVertex("scale", new ScaleVertex(1.5), "left")
        .addVertex("shift", new ShiftVertex(0.3), "scale")
        .addVertex("unit", new L2NormalizeVertex(), "shift")
        .addVertex("subset", new SubsetVertex(1, 2), "unit");
    List<String> parts = new ArrayList<>(List.of("distance", "subset"));
    for (ElementWiseVertex.Op op : ElementWiseVertex.Op.values()) {
      rows.addVertex(op.name(), new ElementWiseVertex(op), "left", "right");
      parts.add(op.name());
    }
    rows.addVertex("all", new MergeVertex(), parts.toArray(String[]::new)).setOutputs("all", "first");
    graph("row vertices", rows, null, random(BATCH, 4), random(BATCH, 2));

    var steps = base().graphBuilder().addInputs("source", "target")
        .setInputTypes(InputType.recurrent(3), InputType.recurrent(2))
        .addVertex("back", new ReverseTimeSeriesVertex(), "source")
        .addLayer("encoder", new LSTM.Builder().nOut(2).build(), "back")
        .addVertex("last", new LastTimeStepVertex("source"), "encoder")
        .addVertex("copies", new DuplicateToTimeSeriesVertex("target"), "last")
        .addLayer("own", new SimpleRnn.Builder().nOut(2).build(), "target")
        .addLayer("decoder", new LSTM.Builder().nOut(3).build(), "own", "copies")
        .addVertex("attend", new AttentionVertex.Builder().nInQueries(3).nInKeys(2).nInValues(2)
            .nOut(4).nHeads(2).projectInput(true).build(), "decoder", "encoder", "encoder")
        .setOutputs("decoder", "attend");
    graph("step vertices", steps, null, random(BATCH, 3, 4), random(BATCH, 2, 4));

    var images = base().graphBuilder().addInputs("x")
        .addLayer("one", new ConvolutionLayer.Builder(2, 2).nIn(2).nOut(2).build(), "x")
        .addLayer("two", new ConvolutionLayer.Builder(2, 2).nIn(2).nOut(1).build(), "x")
        .addVertex("both", new MergeVertex(), "one", "two")
        .addVertex("trim", new PoolHelperVertex(), "both")
        .addVertex("flat", new PreprocessorVertex(new CnnToFeedForwardPreProcessor(2, 3, 3)), "trim")
        .addVertex("shaped", new ReshapeVertex(-1, 2, 9), "flat")
        .setOutputs("shaped");
    graph("image vertices", images, null, random(BATCH, 2, 4, 5));
  }

  static void normalizers() {
    for (AbstractDataSetNormalizer<?> each : List.of(new NormalizerStandardize(), new NormalizerMinMaxScaler(-1, 2))) {
      each.fitLabel(true);
      each.fit(new DataSet(random(9, 3, 4).muli(30), random(9, 2, 4).addi(7)));
      chain(each.getType().name(), InputType.recurrent(3), random(BATCH, 3, 5).muli(30), each,
          new LSTM.Builder().nOut(2).build(),
          new RnnOutputLayer.Builder(LossFunction.MSE).nOut(2).activation(Activation.IDENTITY).build());
    }
    chain("IMAGE_MIN_MAX", InputType.convolutional(3, 3, 3), random(BATCH, 3, 3, 3).addi(1).muli(127),
        new ImagePreProcessingScaler(-1, 1), new ConvolutionLayer.Builder(2, 2).nOut(2).build());
    var standard = new MultiNormalizerStandardize();
    standard.fitLabel(true);
    var hybrid = new MultiNormalizerHybrid().standardizeAllInputs().minMaxScaleInput(1, -1, 2).minMaxScaleAllOutputs();
    for (MultiDataNormalization each : List.of(standard, new MultiNormalizerMinMaxScaler(1, 3), hybrid)) {
      each.fit(new MultiDataSet(new INDArray[] {random(9, 3).muli(5), random(9, 2)}, new INDArray[] {random(9, 2)}));
      var graph = base().graphBuilder().addInputs("a", "b")
          .setInputTypes(InputType.feedForward(3), InputType.feedForward(2))
          .addLayer("left", dense(2), "a").addLayer("right", dense(2), "b")
          .addLayer("out", dense(2), "left", "right").setOutputs("out");
      graph(each.getType().name(), graph, each, random(BATCH, 3), random(BATCH, 2));
    }
  }

  static NeuralNetConfiguration.Builder base() {
    return new NeuralNetConfiguration.Builder().seed(1).activation(Activation.TANH)
        .inferenceWorkspaceMode(WorkspaceMode.NONE).updater(new RmsProp(0.02, 0.9, 1e-6));
  }

  static DenseLayer dense(int units) {
    return dense(0, units);
  }

  static DenseLayer dense(int features, int units) {
    return new DenseLayer.Builder().nIn(features).nOut(units).build();
  }

  static INDArray random(long... shape) {
    return Nd4j.rand(shape).muli(2).subi(1);
  }

  static void chain(String name, InputType type, Layer... layers) {
    long[] shape = type.getShape(true);
    shape[0] = BATCH;
    if (type instanceof InputType.InputTypeConvolutionalFlat flat) {
      shape = new long[] {BATCH, flat.getFlattenedSize()};
    }
    chain(name, type, random(shape), null, layers);
  }

  static void chain(String name, InputType type, INDArray input, DataNormalization normalizer, Layer... layers) {
    var list = base().list(layers);
    list(name, type == null ? list : list.setInputType(type), input, normalizer);
  }

  static void list(String name, MultiLayerConfiguration.Builder list, INDArray input, DataNormalization normalizer) {
    attempt(name, () -> {
      var network = new MultiLayerNetwork(list.build());
      network.init();
      randomize(network);
      // This version's layer normalisation fails on the gain as the network itself shapes it.
      Map<String, INDArray> first = network.getLayer(0).paramTable();
      if (first != null && first.containsKey("g")) {
        first.put("g", first.get("g").reshape(-1));
      }
      INDArray scaled = input.dup();
      if (normalizer != null) {
        normalizer.transform(scaled);
      }
      INDArray output = network.output(scaled);
      if (normalizer != null && normalizer.isFitLabel()) {
        normalizer.revertLabels(output);
      }
      save(name, network, normalizer, new INDArray[] {input}, output);
    });
  }

  static void graph(String name, ComputationGraphConfiguration.GraphBuilder graph,
      MultiDataNormalization normalizer, INDArray... inputs) {
    attempt(name, () -> {
      var network = new ComputationGraph(graph.build());
      network.init();
      randomize(network);
      INDArray[] scaled = Arrays.stream(inputs).map(INDArray::dup).toArray(INDArray[]::new);
      if (normalizer != null) {
        normalizer.transform(new MultiDataSet(scaled, new INDArray[] {random(BATCH, 2)}));
      }
      INDArray[] outputs = network.output(scaled);
      if (normalizer != null) {
        normalizer.revertLabels(outputs);
      }
      save(name, network, normalizer, inputs, outputs);
    });
  }

  interface Work {
    void run() throws Exception;
  }

  /** Goes on after a failure, so that one run shows them all. The test counts the cases. */
  static void attempt(String name, Work work) {
    try {
      work.run();
    } catch (Exception error) {
      System.err.println(name + ": " + error);
    }
  }

  static void randomize(Model network) {
    network.paramTable().forEach((name, values) -> {
      INDArray drawn = random(values.shape());
      values.assign(name.endsWith("_var") ? drawn.addi(1.5) : drawn);
    });
  }

  static void save(String name, Model network, Normalizer<?> normalizer, INDArray[] inputs, INDArray... outputs)
      throws Exception {
    File file = File.createTempFile("model", ".zip");
    ModelSerializer.writeModel(network, file, false);
    if (normalizer != null) {
      ModelSerializer.addNormalizerToModel(file, normalizer);
    }
    byte[] zip = Files.readAllBytes(file.toPath());
    file.delete();
    cases.put(name, new TreeMap<>(Map.of("zip", zip, "inputs", encode(inputs), "outputs", encode(outputs))));
  }

  static List<byte[]> encode(INDArray[] arrays) throws Exception {
    List<byte[]> encoded = new ArrayList<>();
    for (INDArray array : arrays) {
      var bytes = new ByteArrayOutputStream();
      Nd4j.write(bytes, array.dup('c'));
      encoded.add(bytes.toByteArray());
    }
    return encoded;
  }
}
