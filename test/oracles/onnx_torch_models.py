"""Exports small PyTorch models with both exporters, and records what PyTorch computes."""

import json
from pathlib import Path

import onnx
import torch
from torch import nn
from torch.nn import functional

FOLDER = Path(__file__).parent.parent / "fixtures" / "onnx"


class Residual(nn.Module):
    def __init__(self):
        super().__init__()
        self.stem = nn.Sequential(
            nn.Conv2d(2, 4, 3, padding=1), nn.BatchNorm2d(4), nn.ReLU(), nn.MaxPool2d(3, 2, 1)
        )
        self.block = nn.Sequential(
            nn.BatchNorm2d(4), nn.ReLU(), nn.Conv2d(4, 4, 3, padding=1, bias=False)
        )
        self.head = nn.Linear(4 * 2 * 1, 3)

    def forward(self, x):
        x = self.stem(x)
        x = functional.avg_pool2d(x + self.block(x), 2)
        return self.head(x.view(x.size(0), -1))


class Recurrent(nn.Module):
    def __init__(self, cell, **options):
        super().__init__()
        self.cell = cell(3, 4, batch_first=True, **options)
        self.head = nn.Linear(8 if self.cell.bidirectional else 4, 2)

    def forward(self, x):
        steps, _ = self.cell(x)
        return self.head(steps[:, -1]), steps


class Embedded(nn.Module):
    def __init__(self):
        super().__init__()
        self.table = nn.Embedding(11, 4)
        self.convolution = nn.Conv1d(4, 3, 3, padding=1)

    def forward(self, tokens):
        return self.convolution(self.table(tokens).transpose(1, 2)).relu().mean(2)


class TwoInputs(nn.Module):
    def __init__(self):
        super().__init__()
        self.left = nn.Linear(3, 4)
        self.right = nn.Linear(2, 4)
        self.head = nn.Linear(8, 2)

    def forward(self, left, right):
        left, right = self.left(left).tanh(), self.right(right).sigmoid()
        return self.head(torch.cat([left * right, left - right], 1))


class Encoder(nn.Module):
    def __init__(self):
        super().__init__()
        self.table = nn.Embedding(11, 8)
        self.positions = nn.Parameter(torch.randn(12, 8))
        self.layer = nn.TransformerEncoderLayer(8, 2, 8, activation="gelu", batch_first=True)

    def forward(self, tokens):
        x = self.table(tokens) + self.positions[: tokens.size(1)]
        return self.layer(x, src_key_padding_mask=tokens == 0)


def mlp():
    return nn.Sequential(
        nn.Linear(4, 6), nn.BatchNorm1d(6), nn.ReLU(), nn.Dropout(), nn.Linear(6, 3), nn.Softmax(1)
    )


def depthwise():
    return nn.Sequential(
        nn.Conv2d(2, 4, 3, stride=2, padding=1, groups=2),
        nn.ReLU6(),
        nn.Conv2d(4, 4, 1),
        nn.Hardswish(),
        nn.AdaptiveAvgPool2d(1),
        nn.Flatten(),
    )


def decoder():
    return nn.Sequential(
        nn.ConvTranspose2d(2, 4, 3, stride=2, padding=1, output_padding=1),
        nn.GroupNorm(2, 4),
        nn.PReLU(4),
        nn.Upsample(scale_factor=2, mode="bilinear"),
        nn.ReflectionPad2d(1),
        nn.Conv2d(4, 1, 3, stride=3),
    )


def tokens(*shape):
    return torch.randint(1, 11, shape).index_fill(1, torch.tensor([shape[1] - 1]), 0)


# Each has a model, the shapes of its inputs, and the oldest opset that can express it.
MODELS = {
    "mlp": (mlp, [("batch", 4)], 9),
    "residual": (Residual, [("batch", 2, 8, 6)], 9),
    "depthwise": (depthwise, [("batch", 2, 6, 5)], 10),
    "decoder": (decoder, [("batch", 2, 2, 3)], 11),
    "lstm": (
        lambda: Recurrent(nn.LSTM, bidirectional=True, num_layers=2),
        [("batch", "time", 3)],
        9,
    ),
    "gru": (lambda: Recurrent(nn.GRU), [("batch", "time", 3)], 14),
    "embedding": (Embedded, [("batch", "time")], 12),
    "two-inputs": (TwoInputs, [("batch", 3), ("batch", 2)], 13),
    "encoder": (Encoder, [("batch", "time")], 14),
}


def draw(shapes, **sizes):
    maker = tokens if shapes == [("batch", "time")] else torch.randn
    return tuple(maker(*[sizes.get(size, size) for size in shape]) for shape in shapes)


def export(model, shapes, path, opset):
    """With no opset, this uses the exporter that is built on torch.export."""
    names = [f"x{index}" for index in range(len(shapes))]
    axes = [
        {at: size for at, size in enumerate(shape) if isinstance(size, str)} for shape in shapes
    ]
    if opset is None:
        options = {"dynamic_shapes": axes, "external_data": path.stem == "residual-export"}
    else:
        options = {"dynamic_axes": dict(zip(names, axes, strict=True)), "opset_version": opset}
    # The TorchScript exporter writes the example's length into attention's reshapes.
    example = draw(shapes, batch=2, time=5 if path.stem == "encoder-script" else 7)
    torch.onnx.export(model, example, path, input_names=names, dynamo=opset is None, **options)
    # The exporter's notes hold the paths of this machine, and most of the bytes.
    saved = onnx.load(path, load_external_data=False)
    graph = saved.graph
    for part in (graph, *graph.node, *graph.input, *graph.output, *graph.initializer):
        part.ClearField("metadata_props")
        part.ClearField("doc_string")
    graph.ClearField("value_info")
    path.write_bytes(saved.SerializeToString())


def listed(tensor):
    values = [float(f"{value:.7g}") for value in tensor.flatten().tolist()]
    return {"shape": list(tensor.shape), "values": values}


def main():
    FOLDER.mkdir(exist_ok=True)
    recorded = {}
    for name, (make, shapes, opset) in MODELS.items():
        torch.manual_seed(0)
        model = make()
        for part in model.modules():
            if isinstance(part, (nn.BatchNorm1d, nn.BatchNorm2d, nn.GroupNorm, nn.LayerNorm)):
                for tensor in part.state_dict().values():
                    if tensor.is_floating_point():
                        tensor.uniform_(0.5, 1.5)
        model.eval()
        inputs = draw(shapes, batch=3, time=5)
        outputs = model(*inputs)
        outputs = outputs if isinstance(outputs, tuple) else (outputs,)
        recorded[name] = {
            "inputs": [listed(tensor) for tensor in inputs],
            "outputs": [listed(tensor) for tensor in outputs],
        }
        export(model, shapes, FOLDER / f"{name}-script.onnx", opset)
        export(model, shapes, FOLDER / f"{name}-export.onnx", None)
    (FOLDER / "recorded.json").write_text(json.dumps(recorded) + "\n")


main()
