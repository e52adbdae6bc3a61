"""Files as exporters have written them, against onnxruntime."""

import numpy as np
import onnx
import pytest
from onnx import helper, numpy_helper

from conftest import ROOT
from onnx_models import exact, open_session, relative_error


def draw_inputs(model, count):
    shape = open_session(model).get_inputs()[0].shape[1:]
    return np.random.default_rng(6).random((count, *shape), np.float32)


@pytest.mark.parametrize("exporter", ["torchscript", "dynamo"])
@pytest.mark.parametrize("name", ["residual", "mobile", "unet", "recurrent"])
def test_a_pytorch_export_runs_on_a_chip(program, name, exporter):
    path = ROOT / f"tests/recorded/onnx/{name}-{exporter}.onnx"
    inputs = 4 * draw_inputs(path, 4) - 2
    result = program.run(path, input=program.save("in.npy", inputs)).result
    assert relative_error(result, exact(path, inputs)) < 0.01


def spell_out_quant(node, constants):
    """QONNX's Quant without a zero point, in standard operators."""
    value, scale, zero, bits = node.input
    attributes = {each.name: helper.get_attribute_value(each) for each in node.attribute}
    assert constants[zero] == 0
    assert attributes["rounding_mode"] == b"ROUND"
    levels, narrow, name = 2 ** int(constants[bits]), attributes["narrow"], node.output[0]
    limits = (
        (narrow - levels / 2, levels / 2 - 1) if attributes["signed"] else (0, levels - 1 - narrow)
    )
    least, most = (numpy_helper.from_array(np.float32(limit)) for limit in limits)
    return [
        helper.make_node("Constant", [], [f"{name} least"], value=least),
        helper.make_node("Constant", [], [f"{name} most"], value=most),
        helper.make_node("Div", [value, scale], [f"{name} scaled"]),
        helper.make_node(
            "Clip", [f"{name} {x}" for x in ("scaled", "least", "most")], [f"{name} clipped"]
        ),
        helper.make_node("Round", [f"{name} clipped"], [f"{name} rounded"]),
        helper.make_node("Mul", [f"{name} rounded", scale], [name]),
    ]


def in_standard_operators(path):
    graph = onnx.load(path).graph
    constants = {tensor.name: numpy_helper.to_array(tensor) for tensor in graph.initializer}
    nodes = []
    for node in graph.node:
        nodes += spell_out_quant(node, constants) if node.op_type == "Quant" else [node]
    sources = [source for source in graph.input if source.name not in constants]
    graph = helper.make_graph(nodes, "standard", sources, graph.output, graph.initializer)
    opsets = [helper.make_opsetid("", 11)]
    return helper.make_model(graph, opset_imports=opsets, ir_version=8).SerializeToString()


@pytest.mark.parametrize("name", ["keras-mnist", "vww", "torch-lenet", "qonnx-tfc", "qonnx-jets"])
def test_a_public_file_runs(program, reference, name):
    path = reference / f"imports/onnx/{name}.onnx"
    standard = in_standard_operators(path) if name.startswith("qonnx") else path
    inputs = draw_inputs(standard, 10)
    result = program.run(path, input=program.save("in.npy", inputs), timing="none").result
    assert relative_error(result, exact(standard, inputs)) < 0.01
