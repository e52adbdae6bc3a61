"""ONNX models that cannot run, and other files in their place."""

import numpy as np
import pytest
from onnx import TensorProto

from onnx_models import (
    Model,
    cnn,
    exact,
    refusal,
    relative_error,
    run_model,
)


def test_all_that_cannot_run_is_named_at_once_and_the_advice_works(program):
    model = Model(4).add("Gemm", (4, 3)).add("Relu")
    model.results.append(model.node("Gemm", model.node("Softmax", "t1"), (3, 2)))
    model.add("Sin").add("Sin").add("CumSum", np.int64(1))
    message = refusal(program, model)
    assert "node 'Sin4' and 1 more: the operator 'Sin' is not supported" in message
    assert "node 'CumSum6': the operator 'CumSum'" in message
    assert "node 'Gemm3': it follows Softmax" in message
    assert "workload.output=t2" in message
    result = run_model(program, model, output="t2").result
    shorter = Model(4).add("Gemm", (4, 3)).add("Relu").add("Softmax")
    assert relative_error(result, exact(shorter.save(program), model.inputs())) < 0.01


def test_no_tensor_is_advised_where_none_would_run(program):
    assert "workload.output" not in refusal(program, Model(4).add("Sin").add("Relu").add("Cos"))


def one_channel(opset, **attributes):
    constants = np.float32([[1], [0], [0], [1]])
    return Model(1, 4, opset=opset).add("BatchNormalization", *constants, **attributes)


REFUSED = {
    "statistics as outputs": (one_channel(13, outputs=5), "training mode"),
    "training attribute": (one_channel(15, training_mode=1, outputs=3), "training mode"),
    "not a test": (one_channel(6), "training mode"),
    "dropout": (Model(4).add("Dropout", 0.5, np.True_), "training mode"),
    "mean of a batch": (Model(4, batch=3).add("ReduceMean", [0]), "mixes the samples"),
    "batch flattened": (Model(4, batch=3).add("Reshape", [1, -1]).add("MatMul", (12, 2)), "mixes"),
    "batch regrouped": (Model(4, batch=3).add("Reshape", [2, -1]), "mixes the samples"),
    "constant by sample": (Model(4, batch=3).add("Add", (3, 4)), "mixes the samples"),
    "softmax of a batch": (Model(4, batch=3).add("Softmax", axis=0), "mixes the samples"),
    "places of maxima": (
        Model(1, 4).add("MaxPool", kernel_shape=[2], outputs=2).then("t0_1"),
        "first output",
    ),
    "two matrices": (Model(2, 2).add("MatMul", "x"), "both depend on the samples"),
    "huge": (Model(1).add("Expand", [1 << 20, 1 << 20]), "no tensor of"),
    "empty": (Model(4).add("Slice", [2], [2], [1]), "is empty"),
    "cycle": (Model(1).add("Add", "t1").add("Relu"), "cycle"),
    "nothing": (Model(1).add("Add", "y"), "nothing computes 'y'"),
    "logarithm": (Model(4).add("Log"), "no numbers"),
    "real for whole": (Model(4, kind=TensorProto.INT32).add("Relu"), "whole numbers"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_would_be_wrong_is_refused(program, name):
    model, cause = REFUSED[name]
    assert cause in refusal(program, model)


def test_a_sample_that_calibration_has_missed_may_have_no_answer(program):
    path, source = Model(1).add("Sqrt").save(program), program.save("in.npy", [[4], [-1]])
    message = program.error(path, input=source, calibration_samples=1)
    assert "for sample 1, an output is no number" in message


def test_a_file_that_is_cut_short_is_refused(program):
    path = cnn().save(program)
    path.write_bytes(path.read_bytes()[:-9])
    assert "not a whole ONNX model" in program.error(path, input=program.save("in.npy", [[1]]))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"version https://git-lfs.example/spec/v1\n", "a Git LFS pointer"),
        (b"<!DOCTYPE html><html></html>", "a web page"),
        (b'\x02\0\0\0\0\0\0\0{"w":{}}', "a safetensors checkpoint"),
        (b"", "is empty"),
    ],
)
def test_another_file_in_a_models_place_is_named(program, content, kind):
    (program.folder / "m.onnx").write_bytes(content)
    assert kind in program.error("m.onnx", input=program.save("in.npy", [[1.0]]))


def test_a_model_in_the_inputs_place_is_named(program):
    model = Model(1).add("Relu").save(program)
    assert "probably an ONNX model" in program.error(model, input=model)
