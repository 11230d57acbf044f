"""The models of keras_models.py. Each function takes the package that is to build it."""


def is_keras3(k):
    return k.__name__ == "keras"


def mlp(k):
    n = k.layers
    model = k.Sequential(
        [
            k.Input((5,)),
            n.Dense(4, activation="relu", name="hidden"),
            n.Dropout(0.25),
            n.BatchNormalization(name="norm"),
            n.Dense(3, use_bias=False, trainable=False, name="frozen"),
            n.Dense(3, activation="softmax", name="classes"),
        ]
    )
    model.compile(k.optimizers.Adam(0.25, beta_1=0.5), "sparse_categorical_crossentropy")
    return model


def activations(k):
    n = k.layers
    names = [
        "elu",
        "selu",
        "gelu",
        "swish",
        "softplus",
        "softsign",
        "exponential",
        "hard_sigmoid",
        "mish",
        "tanh",
    ]
    if is_keras3(k):
        names += [
            "relu6",
            "leaky_relu",
            "hard_silu",
            "log_softmax",
            "hard_tanh",
            "log_sigmoid",
            "celu",
        ]
    x = k.Input((2, 3))
    layers = [n.Activation(name) for name in names]
    layers += [n.ReLU(1.5, 0.1, 0.5), n.LeakyReLU(0.2), n.ELU(0.7), n.Softmax(axis=1)]
    layers += [n.PReLU(shared_axes=[1]), n.UnitNormalization(), n.Rescaling([1, 2, 3], 0.5)]
    layers += [n.Normalization(mean=[1, 2, 3], variance=[4, 5, 6]), n.LayerNormalization([1, 2])]
    parts = [layer(x) for layer in [*layers, n.Normalization()]]
    return k.Model(x, n.Concatenate(axis=1)(parts))


def residual(k):
    n = k.layers
    images = k.Input((7, 8, 2))
    x = n.Conv2D(4, 3, strides=2, padding="same", use_bias=False)(images)
    x = n.ReLU()(n.BatchNormalization()(x))
    y = n.Conv2D(4, (2, 3), padding="same", dilation_rate=2, groups=2)(x)
    x = n.Add()([x, n.BatchNormalization(scale=False)(y)])
    pooled = [n.MaxPooling2D(3, 2, "same")(x), n.AveragePooling2D(3, 2, "same")(x)]
    x = n.GroupNormalization(2)(n.Concatenate()(pooled))
    return k.Model(images, n.Dense(2)(n.GlobalAveragePooling2D()(x)))


def depthwise(k):
    n = k.layers
    images = k.Input((5, 6, 2))
    x = n.ZeroPadding2D(((0, 1), (2, 1)))(images)
    x = n.DepthwiseConv2D(3, strides=2, padding="same", depth_multiplier=2)(x)
    x = n.SeparableConv2D(2, 2, depth_multiplier=2, activation="tanh")(x)
    grown = [
        n.Conv2DTranspose(1, 3, strides=2, padding="same")(x),
        n.Conv2DTranspose(1, (2, 3), strides=3)(x),
        n.Cropping2D(((1, 0), (1, 2)))(n.UpSampling2D((2, 3))(x)),
        n.UpSampling2D(2, interpolation="bilinear")(x),
        n.GlobalMaxPooling2D(keepdims=True)(x),
    ]
    return k.Model(images, grown)


def flatten2d(k):
    n = k.layers
    return k.Sequential([k.Input((4, 5, 2)), n.Conv2D(3, 2), n.Flatten(), n.Dense(2)])


def flatten1d(k):
    n = k.layers
    return k.Sequential([k.Input((5, 2)), n.Conv1D(3, 2), n.Flatten(), n.Dense(2)])


def channels_first(k):
    n = k.layers
    first = {"data_format": "channels_first"}
    images = k.Input((2, 4, 5))
    x = n.UpSampling2D((1, 2), **first)(n.ZeroPadding2D((1, 0), **first)(images))
    if is_keras3(k):  # tf-keras has these on a GPU only.
        x = n.MaxPooling2D(**first)(n.Conv2D(3, 2, **first)(x))
    x = n.BatchNormalization(axis=1)(n.Cropping2D((0, 1), **first)(x))
    flat = [n.Flatten(**first)(x), n.Flatten()(x), n.GlobalAveragePooling2D(**first)(x)]
    return k.Model(images, n.Dense(2)(n.Concatenate()(flat)))


def temporal(k):
    n = k.layers
    steps = k.Input((9, 2))
    x = n.Conv1D(3, 2, padding="causal", dilation_rate=2)(steps)
    x = n.SeparableConv1D(2, 3, padding="same")(n.DepthwiseConv1D(2)(x))
    x = n.Conv1DTranspose(2, 2, strides=2)(n.MaxPooling1D()(x))
    x = n.Cropping1D((1, 2))(n.UpSampling1D()(n.ZeroPadding1D(1)(n.AveragePooling1D(3)(x))))
    x = n.TimeDistributed(n.Dense(3))(x)
    repeated = n.RepeatVector(2)(n.GlobalMaxPooling1D()(x))
    return k.Model(steps, [x, n.Reshape((-1, 1))(n.Permute((2, 1))(repeated))])


def recurrent(k):
    n = k.layers
    steps = k.Input((None, 2))
    x = n.Bidirectional(n.LSTM(3, return_sequences=True))(steps)
    _, output, memory = n.LSTM(2, return_state=True, recurrent_activation="hard_sigmoid")(x)
    outputs = [
        n.LSTM(2, return_sequences=True)(steps, initial_state=[output, memory]),
        n.SimpleRNN(2, go_backwards=True, return_sequences=True, use_bias=False)(x),
        n.Bidirectional(n.GRU(2), merge_mode="sum")(x),
        n.RNN(n.LSTMCell(2))(x),
    ]
    return k.Model(steps, outputs)


def gru(k):
    steps = k.Input((4, 2))
    return k.Model(steps, [k.layers.GRU(3, reset_after=after)(steps) for after in (True, False)])


def embedding(k):
    n = k.layers
    tokens = k.Input((None,), dtype="int32", name="padded_tokens")
    x = n.Dense(3)(n.Embedding(7, 3, mask_zero=True)(tokens))
    both = n.Bidirectional(n.LSTM(2, return_sequences=True))(x)
    outputs = [both, n.GRU(2)(both), n.GlobalAveragePooling1D()(x)]
    return k.Model(tokens, outputs)


def masking(k):
    n = k.layers
    steps = k.Input((5, 2), name="padded")
    x = n.Masking()(steps)
    carried = n.GRU(2, return_sequences=True, reset_after=False)(x)
    backwards = n.LSTM(2, return_sequences=True, go_backwards=True)(x)
    joined = n.Concatenate()([n.Add()([carried, x]), n.TimeDistributed(n.Dense(2))(x)])
    stacked = [n.LSTM(2)(carried), n.Bidirectional(n.SimpleRNN(2))(joined)]
    return k.Model(steps, [carried, backwards, *stacked])


def attention(k):
    n = k.layers
    tokens = k.Input((5,), name="padded_tokens")
    other = k.Input((3, 2), name="other")
    x = n.Embedding(7, 4, mask_zero=True)(tokens)
    attended = n.MultiHeadAttention(2, 3)(x, x, use_causal_mask=True)
    y = n.LayerNormalization()(n.Add()([x, attended]))
    across = n.MultiHeadAttention(2, 2, value_dim=3, use_bias=False)(other, x)
    return k.Model([tokens, other], [n.GlobalAveragePooling1D()(y), across])


def several_inputs(k):
    n = k.layers
    left, right = k.Input((3,), name="left"), k.Input((3,), name="right")
    shared = n.Dense(2, name="shared")
    pair = [shared(left), shared(right)]
    kinds = [n.Subtract, n.Multiply, n.Average, n.Maximum, n.Minimum]
    merged = n.Concatenate()([kind()(pair) for kind in kinds])
    return k.Model([left, right], [merged, n.Dot(1, normalize=True)(pair)])


def operators(k):
    x = k.Input((3,))
    y = k.layers.Dense(3)(x)
    return k.Model(x, (x + y) * 0.5 - y / 3.0)


def nested(k):
    n = k.layers
    inner = k.Sequential([k.Input((3,)), n.BatchNormalization(), n.Dense(3)], name="inner")
    x = k.Input((3,))
    middle = k.Model(x, [n.Dense(3)(inner(x)), n.Dense(2)(x)], name="middle")
    y = k.Input((3,))
    first, _ = middle(y)
    return k.Model(y, n.Concatenate()(middle(first)))


ALL = [mlp, activations, residual, depthwise, flatten2d, flatten1d, channels_first, temporal]
ALL += [recurrent, gru, embedding, masking, attention, several_inputs, operators, nested]
ALSO_AS_JSON = [mlp, nested]
WITH_MASKS = [embedding, masking, attention]
