"""Graphs of the kinds that tf2onnx writes for Keras and TFLite, against onnxruntime."""

import numpy as np
import pytest
from onnx import TensorProto, helper

from onnx_models import Model, exact, refusal, relative_error, run_model

STEPS = 5


def recurrent(count=STEPS, limit=99, activation="Tanh"):
    """A simple RNN as a Loop, whose body reads the sequence and the weights from around it.

    It ends after `count` steps, or when the counter that it carries reaches `limit`.
    """
    model = Model(STEPS, 3).add("Transpose", perm=[1, 0, 2])
    weights, feedback, one, end = map(model.constant, [(3, 4), (4, 4), 1, float(limit)])
    nodes = [
        helper.make_node("Gather", [model.last, "step"], ["now"]),
        helper.make_node("MatMul", ["now", weights], ["drive"]),
        helper.make_node("Gemm", ["state", feedback, "drive"], ["sum"]),
        helper.make_node(activation, ["sum"], ["next"]),
        helper.make_node("Neg", ["next"], ["sent"]),
        helper.make_node("Add", ["counter", one], ["counted"]),
        helper.make_node("Cast", ["counted"], ["real"], to=TensorProto.FLOAT),
        helper.make_node("Less", ["real", end], ["again"]),
    ]
    whole, truth, real = TensorProto.INT64, TensorProto.BOOL, TensorProto.FLOAT
    inputs = [("step", whole, []), ("on", truth, []), ("counter", whole, []), ("state", real, None)]
    outputs = [("again", truth, []), ("counted", whole, []), ("next", real, None)]
    ends = [
        [helper.make_tensor_value_info(*each) for each in part]
        for part in (inputs, [*outputs, ("sent", real, None)])
    ]
    body = helper.make_graph(nodes, "body", *ends)
    start = np.zeros((1, 4), np.float32)
    loop = model.node("Loop", count, np.True_, 0, start, outputs=3, body=body)
    model.results.append(f"{loop}_2")
    return model.then(f"{loop}_1")


@pytest.mark.parametrize(("count", "limit"), [(STEPS, 99), (2**63 - 1, 3), ("", 1)])
def test_a_loop_runs_until_its_count_or_its_condition_ends_it(program, count, limit):
    model = recurrent(count, limit)
    result = run_model(program, model).result
    assert list(result["output_sizes"].values()) == [4, 4 * min(STEPS, limit)]
    assert relative_error(result, exact(model.save(program), model.inputs())) < 0.005


def test_a_loop_spikes_alike_on_a_chip(program):
    model = recurrent()
    assert run_model(program, model, timing="fast").digest == run_model(program, model).digest


def test_a_loop_that_cannot_be_unrolled_is_refused(program):
    assert "'Loop1': the operator 'Sin'" in refusal(program, recurrent(activation="Sin"))
    assert "its body has Softmax" in refusal(program, recurrent(activation="Softmax"))
    assert "takes no step" in refusal(program, recurrent(count=0))
    assert "depends on the samples" in refusal(program, recurrent(count="x"))
    endless = recurrent(count="", limit=1e9)
    endless.nodes[-1].attribute[0].g.node[0].input[1] = endless.constant(0)
    assert "over 1,000 steps" in refusal(program, endless)
    misfit = recurrent()
    misfit.nodes[-1].input.pop()
    assert "do not match those of its body" in refusal(program, misfit)


@pytest.mark.parametrize("length", [STEPS, 3])
def test_a_sequence_is_reversed(program, length):
    model = Model(STEPS, 2).add("ReverseSequence", [length], batch_axis=0, time_axis=1)
    result = run_model(program, model).result
    assert relative_error(result, exact(model.save(program), model.inputs())) < 0.002


def test_sequences_of_several_lengths_are_refused(program):
    model = Model(2, batch=2).add("ReverseSequence", [1, 2], batch_axis=0, time_axis=1)
    assert "differ in length" in refusal(program, model)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_a_layer_that_is_zero_but_for_rounding_has_room_for_that(program, scale):
    # Keras's LayerNormalization takes the squared mean of the centred values off the variance.
    model = Model(7).add("MatMul", (7, 12)).add("Relu")
    centred = model.add("Sub", model.node("ReduceMean", model.last, [1])).last
    mean = model.node("ReduceMean", centred, [1])
    model.add("Mul", centred).add("ReduceMean", [1]).add("Sub", model.node("Mul", mean, mean))
    inputs = scale * model.inputs()
    result = run_model(program, model, inputs).result
    assert relative_error(result, exact(model.save(program), inputs)) < 0.005
