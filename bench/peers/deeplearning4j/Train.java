// Training in Deeplearning4j. It speaks the line protocol of bench/speed/worker.ts.

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration.GraphBuilder;
import org.deeplearning4j.nn.conf.ConvolutionMode;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.graph.ElementWiseVertex;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.*;
import org.deeplearning4j.nn.conf.layers.recurrent.LastTimeStep;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;
import org.nd4j.shade.jackson.databind.JsonNode;
import org.nd4j.shade.jackson.databind.ObjectMapper;

public class Train {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String VERSION = "1.0.0-M2";
  private static final double WARM_UP_SECONDS = 1;

  record Network(String kind, int[] input, int[] widths, int classes, int batchSize) {
    static Network of(JsonNode node) {
      return new Network(
          node.get("kind").asText(),
          JSON.convertValue(node.get("input"), int[].class),
          JSON.convertValue(node.get("widths"), int[].class),
          node.get("classes").asInt(),
          node.get("batchSize").asInt());
    }

    /** Deeplearning4j puts channels first. */
    long[] batchShape() {
      return switch (input.length) {
        case 1 -> new long[] {batchSize, input[0]};
        case 2 -> new long[] {batchSize, input[1], input[0]};
        default -> new long[] {batchSize, input[2], input[0], input[1]};
      };
    }
  }

  private final Network network;
  private final GraphBuilder builder;
  private final ComputationGraph model;
  private final List<DataSet> batches = new ArrayList<>();
  private String last = "input";
  private int steps = 0;

  Train(JsonNode job) {
    network = Network.of(job.get("network"));
    builder =
        new NeuralNetConfiguration.Builder()
            .seed(1)
            .dataType(DataType.FLOAT)
            .activation(Activation.IDENTITY)
            .updater(new Adam(job.get("learningRate").asDouble()))
            .graphBuilder()
            .addInputs(last);
    addHiddenLayers();
    add(new OutputLayer.Builder(LossFunction.MCXENT)
        .nOut(network.classes()).activation(Activation.SOFTMAX).build());
    for (int batch = 0; batch < job.get("batches").asInt(); batch++) {
      batches.add(noise());
    }
    builder.setInputTypes(InputType.inferInputType(batches.get(0).getFeatures()));
    model = new ComputationGraph(builder.setOutputs(last).build());
    model.init();
  }

  private DataSet noise() {
    INDArray labels = Nd4j.zeros(DataType.FLOAT, network.batchSize(), network.classes());
    for (int row = 0; row < network.batchSize(); row++) {
      labels.putScalar(row, row % network.classes(), 1);
    }
    return new DataSet(Nd4j.randn(DataType.FLOAT, network.batchShape()), labels);
  }

  private void addHiddenLayers() {
    int[] widths = network.widths();
    switch (network.kind()) {
      case "mlp" -> {
        for (int units : widths) {
          addDense(units);
        }
      }
      case "lstm" ->
          add(new LastTimeStep(
              new LSTM.Builder().nOut(widths[0]).activation(Activation.TANH).build()));
      case "lenet" -> {
        for (int filters : new int[] {widths[0], widths[1]}) {
          add(new ConvolutionLayer.Builder(5, 5).nOut(filters).build());
          add(new SubsamplingLayer.Builder(PoolingType.MAX).kernelSize(2, 2).stride(2, 2).build());
          addRelu();
        }
        addDense(widths[2]);
      }
      case "resnet" -> {
        addNormalizedConvolution(widths[0], 3, 1);
        addRelu();
        for (int index = 0; index < widths.length; index++) {
          addResidualBlock(widths[index], index > 0 ? 2 : 1);
        }
        add(new GlobalPoolingLayer.Builder(PoolingType.AVG).build());
      }
      default -> throw new IllegalArgumentException("unknown network " + network.kind());
    }
  }

  private void addResidualBlock(int filters, int stride) {
    String source = last;
    addNormalizedConvolution(filters, 3, stride);
    addRelu();
    addNormalizedConvolution(filters, 3, 1);
    String branch = last;
    last = source;
    if (stride > 1) {
      addNormalizedConvolution(filters, 1, stride);
    }
    String sum = nextName();
    builder.addVertex(sum, new ElementWiseVertex(ElementWiseVertex.Op.Add), branch, last);
    last = sum;
    addRelu();
  }

  private void addNormalizedConvolution(int filters, int size, int stride) {
    add(new ConvolutionLayer.Builder(size, size)
        .stride(stride, stride).convolutionMode(ConvolutionMode.Same)
        .nOut(filters).hasBias(false).build());
    add(new BatchNormalization.Builder().build());
  }

  private void addDense(int units) {
    add(new DenseLayer.Builder().nOut(units).activation(Activation.RELU).build());
  }

  private void addRelu() {
    add(new ActivationLayer(Activation.RELU));
  }

  private void add(Layer layer) {
    String name = nextName();
    builder.addLayer(name, layer, last);
    last = name;
  }

  private String nextName() {
    return "layer" + builder.getVertices().size();
  }

  /** Leaves out batch normalization's running statistics, as the other contenders do. */
  long learnedParameters() {
    return model.paramTable().entrySet().stream()
        .filter(entry -> !entry.getKey().matches(".*_(mean|var|log10stdev)"))
        .mapToLong(entry -> entry.getValue().length())
        .sum();
  }

  /** Gives the samples in a second. */
  double trainFor(double seconds) {
    long started = System.nanoTime();
    int firstStep = steps;
    double elapsed = 0;
    while (elapsed < seconds) {
      model.fit(batches.get(steps++ % batches.size()));
      elapsed = (System.nanoTime() - started) / 1e9;
    }
    return (steps - firstStep) * network.batchSize() / elapsed;
  }

  public static void main(String[] args) throws Exception {
    PrintStream replies = System.out;
    System.setOut(System.err);
    // Training reuses its workspaces, so forced collections would only cost time.
    Nd4j.getMemoryManager().togglePeriodicGc(false);
    Map<String, Train> prepared = new HashMap<>();
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      JsonNode request = JSON.readTree(line);
      if (!prepared.containsKey(line)) {
        prepared.put(line, new Train(request.get("job")));
        prepared.get(line).trainFor(WARM_UP_SECONDS);
      }
      Train training = prepared.get(line);
      double rate = training.trainFor(request.get("seconds").asDouble());
      replies.println(JSON.writeValueAsString(
          Map.of("rate", rate, "size", training.learnedParameters(), "version", VERSION)));
    }
  }
}
