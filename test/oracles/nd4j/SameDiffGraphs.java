// Saves small SameDiff graphs, each with an input and the outputs that SameDiff gives.

import java.io.File;
import java.nio.file.Files;
import java.util.*;
import java.util.function.BiConsumer;
import org.nd4j.autodiff.samediff.SDIndex;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.layers.convolution.config.*;
import org.nd4j.linalg.api.ops.impl.layers.recurrent.config.*;
import org.nd4j.linalg.api.ops.impl.layers.recurrent.weights.LSTMLayerWeights;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.shade.jackson.databind.ObjectMapper;

public class SameDiffGraphs {
  public static void main(String[] arguments) throws Exception {
    File folder = new File(arguments[0]);
    folder.mkdirs();
    Nd4j.getRandom().setSeed(0);
    write(folder, "dense", SameDiffGraphs::dense, 3, 4);
    write(folder, "images", SameDiffGraphs::images, 2, 2, 7, 6);
    write(folder, "series", SameDiffGraphs::series, 2, 5, 3);
  }

  static SDVariable weight(SameDiff graph, long... shape) {
    return graph.var(Nd4j.randn(DataType.FLOAT, shape).mul(0.5));
  }

  static void dense(SameDiff graph, SDVariable x) {
    SDVariable y = graph.nn.linear(x, weight(graph, 4, 6), weight(graph, 6));
    SDVariable columnMajor = graph.var(Nd4j.randn(DataType.FLOAT, 2, 6).dup('f'));
    graph.mmul(y, columnMajor, false, true, false);
    graph.nn.relu6(y.mul(5), 0);
    graph.nn.leakyRelu(y, 0.2);
    graph.nn.elu(y).add(graph.nn.selu(y)).sub(graph.nn.softplus(y)).mul(graph.nn.softsign(y));
    graph.nn.swish(y).div(graph.nn.sigmoid(y).add(1)).rsub(2).sub(3).div(7).rdiv(2);
    graph.math.sqrt(graph.math.log(graph.math.exp(graph.math.abs(graph.math.square(y).neg())).add(1)));
    graph.nn.gelu(y);
    graph.math.erf(y);
    graph.nn.logSoftmax(y);
    graph.nn.softmax(y, 0);
    graph.nn.layerNorm(y, weight(graph, 6), weight(graph, 6), false, 1);
    graph.concat(1, y.sum(true, 1), y.max(true, 1), y.min(true, 1), y.mean(true, 1));
    graph.gather(weight(graph, 6, 2), graph.argmax(y, 1), 0);
    graph.squeeze(graph.expandDims(y, 1), 1).get(SDIndex.all(), SDIndex.point(2));
    graph.transpose(y);
  }

  static void images(SameDiff graph, SDVariable x) {
    var same = Conv2DConfig.builder().kH(3).kW(2).sH(2).sW(1).paddingMode(PaddingMode.SAME).build();
    SDVariable y = graph.cnn.conv2d(x, weight(graph, 3, 2, 2, 3), weight(graph, 3), same);
    SDVariable variance = graph.constant(Nd4j.rand(DataType.FLOAT, 3).add(0.5));
    y = graph.nn.batchNorm(y, weight(graph, 3), variance, weight(graph, 3), weight(graph, 3), 1e-3, 1);
    y = graph.nn.biasAdd(graph.nn.relu(y, 0), weight(graph, 3), true);
    var padded = Conv2DConfig.builder().kH(2).kW(2).pH(1).dW(2).dataFormat("NHWC").build();
    graph.cnn.depthWiseConv2d(y.permute(0, 2, 3, 1), weight(graph, 2, 2, 3, 2), padded);
    var pool = Pooling2DConfig.builder().kH(3).kW(2).sH(2).sW(2).paddingMode(PaddingMode.SAME).build();
    graph.cnn.maxPooling2d(y, pool).reshape(-1, 18);
    graph.cnn.avgPooling2d(y, pool);
  }

  static void series(SameDiff graph, SDVariable x) {
    for (var mode : List.of(LSTMDirectionMode.BWD, LSTMDirectionMode.BIDIR_CONCAT)) {
      boolean both = mode != LSTMDirectionMode.BWD;
      var weights = LSTMLayerWeights.builder()
          .weights(both ? weight(graph, 2, 3, 8) : weight(graph, 3, 8))
          .rWeights(both ? weight(graph, 2, 2, 8) : weight(graph, 2, 8))
          .bias(both ? weight(graph, 2, 8) : weight(graph, 8))
          .build();
      var config = LSTMLayerConfig.builder().lstmdataformat(LSTMDataFormat.NTS).directionMode(mode)
          .gateAct(LSTMActivations.SIGMOID).cellAct(LSTMActivations.TANH).outAct(LSTMActivations.TANH)
          .retFullSequence(true).retLastH(true).retLastC(true).build();
      graph.rnn.lstmLayer(x, weights, config);
    }
    graph.nn.softmax(graph.mmul(x, x, false, true, false), -1).mmul(graph.math.tanh(x));
  }

  static Map<String, Object> describe(Map<String, INDArray> arrays) {
    Map<String, Object> described = new TreeMap<>();
    arrays.forEach((name, array) -> {
      double[] data = array.castTo(DataType.DOUBLE).dup('c').data().asDouble();
      described.put(name, new TreeMap<>(Map.of("shape", array.shape(), "data", data)));
    });
    return described;
  }

  static void write(File folder, String name, BiConsumer<SameDiff, SDVariable> build, long... shape)
      throws Exception {
    SameDiff graph = SameDiff.create();
    long[] declared = shape.clone();
    declared[0] = -1;
    build.accept(graph, graph.placeHolder("x", DataType.FLOAT, declared));
    List<String> unread = new ArrayList<>();
    graph.getVariables().forEach((key, variable) -> {
      boolean isRead = variable.getInputsForOp() != null && !variable.getInputsForOp().isEmpty();
      if (variable.getOutputOfOp() != null && !isRead) {
        unread.add(key);
      }
    });
    graph.save(new File(folder, name + ".fb"), false);
    Map<String, INDArray> inputs = Map.of("x", Nd4j.randn(DataType.FLOAT, shape));
    var recorded = Map.of("inputs", describe(inputs), "outputs", describe(graph.output(inputs, unread)));
    String json = new ObjectMapper().writeValueAsString(new TreeMap<>(recorded));
    Files.writeString(new File(folder, name + ".json").toPath(), json + "\n");
  }
}
