"""Rewrites test/fixtures/keras/models.zip: tiny models saved by Keras 3 and by tf-keras.

Needs tensorflow, keras, tf-keras and h5py. cases.json in the zip holds each model's inputs and the
outputs that its maker gave.

Under a Keras 3 before 3.16 it rewrites earlier.zip instead, with the models that carry masks. Those
releases store masks as operations, and pass them on by other rules.
"""

import json
import tempfile
import zipfile
from pathlib import Path

import h5py
import keras
import keras_architectures as architectures
import numpy as np
import tf_keras

FIXTURES = Path(__file__).parent.parent / "fixtures" / "keras"
MAKERS = {"keras3": keras, "tfkeras": tf_keras}
random = np.random.default_rng(0)


def as_json(array):
    array = np.asarray(array)
    return {"shape": list(array.shape), "values": [float(f"{v:.7g}") for v in array.ravel()]}


def randomize(model):
    """Fresh biases are zero and fresh variances one, which would hide mistakes."""
    for weight in model.weights:
        if "float" in str(weight.dtype):
            low, high = (0.5, 1.5) if "variance" in weight.name else (-0.6, 0.6)
            weight.assign(random.uniform(low, high, weight.shape).astype("float32"))
    for layer in model.layers:
        if type(layer).__name__ == "Normalization":
            layer.finalize_state()


def sample(tensor):
    """Whole rows of zeros lie at the end, at the start and in the middle, for masks to find."""
    shape = [4] + [size or 6 for size in tensor.shape[1:]]
    if "tokens" in tensor.name:
        values = random.integers(1, 7, shape).astype("float32")
    else:
        values = random.uniform(-2, 2, shape).round(2).astype("float32")
    if "padded" in tensor.name:
        values[0, -2:] = values[1, :2] = values[2, 2] = 0
    return values


def save(model, folder, stem, form):
    if form != "json":
        model.save(folder / f"{stem}.{form}")
        return f"{stem}.{form}"
    (folder / f"{stem}.json").write_text(model.to_json())
    is_keras3 = isinstance(model, keras.Model)
    model.save_weights(folder / (f"{stem}.weights.h5" if is_keras3 else f"{stem}_weights.h5"))
    return f"{stem}.json"


def record(folder, stem, model, forms, inputs=None):
    if inputs is None:
        randomize(model)
        inputs = [sample(tensor) for tensor in model.inputs]
    outputs = model(inputs if len(inputs) > 1 else inputs[0], training=False)
    return {
        "name": stem,
        "files": [save(model, folder, stem, form) for form in forms],
        "inputs": [as_json(array) for array in inputs],
        "outputs": [as_json(array) for array in keras.tree.flatten(outputs)],
    }


def record_by_hand(folder, maker, k):
    sigmoid = k.Sequential([k.Input((1,)), k.layers.Activation("hard_sigmoid")])
    yield record(folder, f"{maker}-hard_sigmoid", sigmoid, ["h5"], [np.float32([[1.5]])])
    ones = k.layers.Conv1D(1, 3, strides=2, padding="same", kernel_initializer="ones")
    steps = np.float32([[[1], [2], [3], [4]]])
    yield record(folder, f"{maker}-same", k.Sequential([k.Input((4, 1)), ones]), ["h5"], [steps])


def save_refused(folder):
    @keras.saving.register_keras_serializable("shop")
    class Gain(keras.layers.Layer):
        def __init__(self, offset=0.0, **options):
            super().__init__(**options)
            self.offset = offset

        def build(self, shape):
            self.gain = self.add_weight(shape=shape[-1:], name="gain")

        def call(self, x):
            return x * self.gain + self.offset

        def get_config(self):
            return {**super().get_config(), "offset": self.offset}

    for maker, k in MAKERS.items():
        layers = [
            k.Input((2, 2, 2, 1)),
            k.layers.Lambda(lambda x: x * 2, name="twice"),
            k.layers.Conv3D(1, 1, name="cube"),
        ]
        k.Sequential(layers).save(folder / f"{maker}-lambda.h5")
    custom = keras.Sequential([keras.Input((3,)), Gain(0.5, name="gain"), keras.layers.Dense(2)])
    return record(folder, "custom", custom, ["keras", "h5"])


def save_linked(folder):
    """Models whose kernel lies in another file, in each way that HDF5 offers."""
    model = tf_keras.Sequential([tf_keras.layers.Dense(2, input_shape=(2,), name="dense")])
    with h5py.File(folder / "other.h5", "w") as other:
        other["kernel"] = np.ones((2, 2), "float32")
    (folder / "other.bin").write_bytes(np.ones(4, "float32").tobytes())
    for way in ["link", "storage", "virtual", "huge", "cycle"]:
        model.save(folder / f"{way}.h5")
        with h5py.File(folder / f"{way}.h5", "a") as file:
            group, name = file["model_weights/dense/dense"], "kernel:0"
            del group[name]
            if way == "link":
                group[name] = h5py.ExternalLink("other.h5", "kernel")
            elif way == "storage":
                group.create_dataset(name, (2, 2), "float32", external=[("other.bin", 0, 16)])
            elif way == "virtual":
                layout = h5py.VirtualLayout((2, 2), "float32")
                layout[:] = h5py.VirtualSource("other.h5", "kernel", (2, 2))
                group.create_virtual_dataset(name, layout)
            elif way == "huge":
                group.create_dataset(name, (20000, 20000), "float32", chunks=(10, 10))
            else:
                group[name] = file["model_weights"]


def record_earlier(folder):
    return [
        record(folder, f"earlier-{build.__name__}", build(keras), ["keras"])
        for build in architectures.WITH_MASKS
    ]


def record_current(folder):
    cases = []
    for maker, k in MAKERS.items():
        for build in architectures.ALL:
            forms = ["keras", "h5"] + (["json"] if build in architectures.ALSO_AS_JSON else [])
            cases.append(record(folder, f"{maker}-{build.__name__}", build(k), forms))
        cases.extend(record_by_hand(folder, maker, k))
    cases.append(save_refused(folder))
    save_linked(folder)
    return cases


def main():
    folder = Path(tempfile.mkdtemp())
    is_earlier = int(keras.__version__.split(".")[1]) < 16
    cases = record_earlier(folder) if is_earlier else record_current(folder)
    (folder / "cases.json").write_text(json.dumps(cases))
    with zipfile.ZipFile(
        FIXTURES / ("earlier.zip" if is_earlier else "models.zip"), "w"
    ) as archive:
        for path in sorted(folder.iterdir()):
            archive.writestr(zipfile.ZipInfo(path.name), path.read_bytes(), zipfile.ZIP_DEFLATED, 9)


if __name__ == "__main__":
    main()
