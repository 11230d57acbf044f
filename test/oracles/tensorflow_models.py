"""Saves small models with TensorFlow, each with inputs and the outputs that TensorFlow gives.

Needs tensorflow and tf-keras. Each case is a zip in test/fixtures/tensorflow.
"""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

import keras
import numpy as np
import tensorflow as tf
import tf_keras
from tensorflow.python.framework.convert_to_constants import convert_variables_to_constants_v2

FIXTURES = Path(__file__).parent.parent / "fixtures" / "tensorflow"
random = np.random.default_rng(0)
v1 = tf.compat.v1


def floats(*shape):
    return random.normal(size=shape).astype(np.float32)


def tokens(steps):
    ids = random.integers(1, 9, size=(3, steps)).astype(np.int32)
    ids[1, -2:] = 0
    ids[2, :1] = 0
    return ids


def mlp(k):
    x = k.Input((5,), name="x")
    hidden = x
    for activation in ("relu", "gelu", "elu", "selu", "softplus", "swish", "softsign", "tanh"):
        hidden = k.layers.Dense(4, activation=activation)(hidden)
    hidden = k.layers.Dropout(0.5)(k.layers.LeakyReLU(0.3)(hidden))
    return k.Model(x, k.layers.Dense(3, activation="softmax")(hidden)), {"x": floats(3, 5)}


def residual(k):
    x = k.Input((9, 8, 2), name="x")
    stem = k.layers.Conv2D(3, 3, strides=2, padding="same")(x)
    stem = k.layers.ReLU(6.0)(k.layers.BatchNormalization()(stem))
    branch = k.layers.Conv2D(3, 2, dilation_rate=2, padding="same")(stem)
    joined = k.layers.MaxPooling2D(2, 1, padding="same")(k.layers.Add()([stem, branch]))
    joined = k.layers.AveragePooling2D(3, 2, padding="same")(k.layers.ZeroPadding2D(1)(joined))
    return k.Model(x, k.layers.Dense(2)(k.layers.Flatten()(joined))), {"x": floats(2, 9, 8, 2)}


def depthwise(k):
    x = k.Input((7, 7, 2), name="x")
    hidden = k.layers.DepthwiseConv2D(3, strides=2, depth_multiplier=2, padding="same")(x)
    hidden = k.layers.SeparableConv2D(3, 2)(hidden)
    hidden = k.layers.Conv2DTranspose(2, 3, strides=2, padding="same")(hidden)
    hidden = k.layers.UpSampling2D()(hidden)
    return k.Model(x, k.layers.GlobalAveragePooling2D()(hidden)), {"x": floats(2, 7, 7, 2)}


def bidirectional(k):
    x = k.Input((5, 2), name="x")
    hidden = k.layers.Conv1D(2, 2, padding="causal")(x)
    hidden = k.layers.Bidirectional(k.layers.LSTM(3, return_sequences=True))(hidden)
    return k.Model(x, k.layers.SimpleRNN(2)(hidden)), {"x": floats(3, 5, 2)}


def gru(k):
    x = k.Input((None, 2), name="x")
    hidden = k.layers.Bidirectional(k.layers.GRU(3, return_sequences=True))(x)
    return k.Model(x, k.layers.LSTM(2)(hidden)), {"x": floats(3, 6, 2)}


def masked(k):
    ids = k.Input((None,), dtype="int32", name="ids")
    extra = k.Input((2,), name="extra")
    text = k.layers.LSTM(3)(k.layers.Embedding(9, 2, mask_zero=True)(ids))
    joined = k.layers.Concatenate()([text, extra])
    outputs = [k.layers.Dense(1, activation="sigmoid")(joined), k.layers.Dense(2)(joined)]
    return k.Model([ids, extra], outputs), {"ids": tokens(5), "extra": floats(3, 2)}


def encoder(k):
    ids = k.Input((None,), dtype="int32", name="ids")
    embedded = k.layers.Embedding(9, 4, mask_zero=True)(ids)
    attended = k.layers.MultiHeadAttention(2, 3)(embedded, embedded)
    hidden = k.layers.LayerNormalization()(k.layers.Add()([embedded, attended]))
    hidden = k.layers.Dense(4, activation="gelu")(hidden)
    return k.Model(ids, k.layers.GlobalAveragePooling1D()(hidden)), {"ids": tokens(5)}


def as_json(arrays):
    described = {}
    for name, value in arrays.items():
        array = np.asarray(value)
        described[name] = {"shape": array.shape, "data": array.astype(float).ravel().tolist()}
    return described


def write_case(name, folder, inputs, outputs):
    case = {"inputs": as_json(inputs), "outputs": as_json(outputs)}
    (folder / "case.json").write_text(json.dumps(case))
    with zipfile.ZipFile(FIXTURES / f"{name}.zip", "w") as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file() and path.name != "fingerprint.pb":
                entry = zipfile.ZipInfo(str(path.relative_to(folder)))
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED, 9)


def record_saved(name, folder, inputs):
    loaded = tf.saved_model.load(str(folder))
    tensors = {key: tf.constant(value) for key, value in inputs.items()}
    write_case(name, folder, inputs, loaded.signatures["serving_default"](**tensors))


def keras_case(library, build, folder):
    library.utils.set_random_seed(0)
    model, inputs = build(library)
    for weight in model.weights:
        values = floats(*weight.shape) * 0.6
        weight.assign(np.abs(values) + 0.5 if "variance" in weight.name else values)
    if library is keras:
        model.export(str(folder), verbose=False)
    else:
        model.save(str(folder), save_traces=False, signatures=serving(model))
    record_saved(f"{library.__name__}-{build.__name__}", folder, inputs)


def serving(model):
    specs = [tf.TensorSpec(x.shape, x.dtype, x.name) for x in model.inputs]
    return tf.function(lambda *values: model(list(values)), input_signature=specs)


def frozen_case(build, folder):
    """Freezing spells a loop out with Switch and Merge, unless it is told not to."""
    tf_keras.utils.set_random_seed(0)
    model, inputs = build(tf_keras)
    function = serving(model).get_concrete_function()
    frozen = convert_variables_to_constants_v2(
        function, lower_control_flow=build is not bidirectional
    )
    (folder / "model.pb").write_bytes(frozen.graph.as_graph_def().SerializeToString())
    results = frozen(*map(tf.constant, inputs.values()))
    outputs = {tensor.op.name: value for tensor, value in zip(frozen.outputs, results, strict=True)}
    write_case(f"frozen-{build.__name__}", folder, inputs, outputs)


def assorted_ops(x):
    return {
        "sliced": x[:, ::-1, 1:4:2, tf.newaxis, -1],
        "ellipsis": x[..., 1:],
        "mirrored": tf.pad(x, [[0, 0], [1, 2], [2, 0], [0, 0]], "REFLECT"),
        "symmetric": tf.pad(x, [[0, 0], [1, 2], [2, 0], [0, 0]], "SYMMETRIC"),
        "filled": tf.pad(x, [[0, 0], [1, 0], [0, 0], [0, 1]], constant_values=2.0),
        "tiled": tf.tile(x, [1, 2, 1, 2]),
        "parts": tf.split(x, [1, -1], axis=2)[1],
        "window": tf.slice(x, [0, 1, 0, 0], [-1, 2, -1, 1]),
        "best": tf.one_hot(tf.argmax(x, axis=2), 5, on_value=3.0, off_value=-1.0, axis=1),
        "sums": tf.cumsum(x, axis=1, exclusive=True, reverse=True),
        "chosen": tf.where((x > 0) & ~(x > 1), tf.math.erfc(x), x % 0.7 + x // 0.3),
        "branch": tf.cond(tf.reduce_sum(x) > 0, lambda: x * 2, lambda: -x),
        "counted": tf.while_loop(lambda i, _: i < 3, lambda i, y: (i + 1, tf.sin(y)), (0, x))[1],
        "lower": tf.linalg.band_part(x, -1, 0),
        "contracted": tf.einsum("bijc,bkjc->bki", x, x),
        "bilinear": tf.image.resize(x, (7, 3)),
        "corners": v1.image.resize_bilinear(x, (7, 3), align_corners=True),
        "nearest": v1.image.resize_nearest_neighbor(x, (7, 3)),
        "grouped": tf.nn.conv2d(x, floats(2, 2, 1, 4), 1, [[0, 0], [1, 0], [0, 2], [0, 0]]),
        "logs": tf.nn.log_softmax(tf.clip_by_value(x, -1, 1)),
    }


def ops_case(folder):
    module = tf.Module()
    module.run = tf.function(assorted_ops, input_signature=[tf.TensorSpec((None, 4, 5, 2))])
    tf.saved_model.save(module, str(folder), signatures=module.run)
    record_saved("ops", folder, {"x": floats(2, 4, 5, 2)})


def session_case(folder):
    """A SavedModel of TensorFlow 1, with both kinds of variable."""
    inputs = {"features": floats(3, 4)}
    with tf.Graph().as_default(), v1.Session() as session:
        x = v1.placeholder(tf.float32, (None, 4))
        weight = v1.Variable(floats(4, 2), name="weight", use_resource=False)
        bias = v1.Variable(floats(2), name="bias", use_resource=True)
        y = tf.tanh(x @ weight + bias) * v1.placeholder_with_default(2.0, ())
        session.run(v1.global_variables_initializer())
        v1.saved_model.simple_save(session, str(folder), {"features": x}, {"score": y})
        write_case("session", folder, inputs, {"score": session.run(y, {x: inputs["features"]})})


def old_loop_case(folder):
    """TensorFlow 1's loop over a TensorArray, with a branch in it."""
    inputs = {"x": floats(3, 4, 2)}
    v1.disable_control_flow_v2()
    with tf.Graph().as_default() as graph, v1.Session() as session:
        x = v1.placeholder(tf.float32, (None, None, 2), name="x")
        weight = tf.constant(floats(2, 2))

        def step(state, item):
            return tf.cond(item[0, 0] > 0, lambda: tf.tanh(state @ weight), lambda: state + item)

        y = tf.identity(tf.scan(step, tf.transpose(x, [1, 0, 2]), x[:, 0]), name="y")
        (folder / "model.pb").write_bytes(graph.as_graph_def().SerializeToString())
        write_case("frozen-scan", folder, inputs, {"y": session.run(y, {x: inputs["x"]})})


def run(case, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        case(*arguments, Path(folder))
    print(case.__name__, *(each.__name__ for each in arguments), file=sys.stderr)


FIXTURES.mkdir(exist_ok=True)
for architecture in (mlp, residual, depthwise, bidirectional, gru, masked, encoder):
    run(keras_case, keras, architecture)
run(ops_case)
run(session_case)
for architecture in (residual, depthwise, gru, masked, encoder):
    run(keras_case, tf_keras, architecture)
for architecture in (residual, bidirectional, gru):
    run(frozen_case, architecture)
run(old_loop_case)
