"""Tables as pandas and NumPy write them give what the same numbers give as .npy."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from onnx_models import Model


def sparse_network(weights, shape):
    targets, sources = shape
    return {
        "type": "network",
        "steps": 1,
        "populations": [
            {"name": "in", "size": sources, "stimulus": {"kind": "constant"}},
            {"name": "out", "size": targets, "model": "if", "parameters": {"threshold": 1e6}},
        ],
        "projections": [
            {"from": "in", "to": "out", "kind": "sparse", "weights": weights, "delay": 0}
        ],
        "probes": [{"layers": "out", "record": "potential"}],
    }


def row_sums(program, name, shape):
    """Every source fires once, so each target's potential is the sum of its row."""
    run = program.run(sparse_network(name, shape), timing="none")
    # An index and one column of whole numbers look just like decimal commas.
    assert all(shape[1] == 1 and "decimal commas" in text for text in run.summary["warnings"])
    return run.raster("out", 1, shape[0], "potential")[0].tolist()


def with_notes(frame):
    notes = ['a; "b", c', "two\nlines", "", "7"]
    return frame.rename(columns=lambda number: f"n{number}").assign(
        note=[notes[row % len(notes)] for row in range(len(frame))]
    )


WRITERS = {
    "pandas": lambda frame, path: frame.to_csv(path),
    "pandas without its index": lambda frame, path: frame.to_csv(path, index=False),
    "pandas without its header": lambda frame, path: frame.to_csv(path, header=False),
    "pandas with neither": lambda frame, path: frame.to_csv(path, header=False, index=False),
    "pandas with decimal commas": lambda frame, path: frame.to_csv(path, sep=";", decimal=","),
    "pandas with quoted commas": lambda frame, path: frame.to_csv(path, decimal=","),
    "pandas, twice over": lambda frame, path: frame.reset_index(names="Unnamed: 0").to_csv(path),
    "with ids in reverse": lambda frame, path: frame.add_prefix("n")[::-1].to_csv(
        path, index_label="id"
    ),
    "with notes": lambda frame, path: with_notes(frame).to_csv(path, index=False),
    "NumPy": lambda frame, path: np.savetxt(path, frame, header="made by a script"),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("shape", [(3, 1), (3, 2), (5, 3), (2, 5)])
def test_the_expected_shape_settles_headers_and_indices(program, writer, shape):
    random = np.random.default_rng(sum(shape))
    counting = np.tile(np.arange(shape[1]), (shape[0], 1))
    for weights in (random.integers(1, 40, shape) / 4, random.integers(2, 9, shape), counting):
        WRITERS[writer](pd.DataFrame(weights), program.folder / "w.csv")
        assert row_sums(program, "w.csv", shape) == weights.sum(axis=1).tolist()


def test_an_archive_gives_the_array_that_fits(program):
    weights = np.arange(6.0).reshape(2, 3)
    np.savez(program.folder / "w.npz", bias=np.ones(2), weights=weights)
    assert row_sums(program, "w.npz", (2, 3)) == [3, 12]
    np.savez(program.folder / "w.npz", source=[0, 2], target=[1, 1], weight=[0.5, 2])
    assert row_sums(program, "w.npz", (2, 3)) == [0, 2.5]
    np.savez(program.folder / "w.npz", first=weights, second=weights)
    assert "'first' (2 x 3), 'second' (2 x 3)" in program.error(sparse_network("w.npz", (2, 3)))


def test_words_where_weights_belong_are_refused(program):
    program.write("w.csv", "source,target,weight\n0,1,strong\n1,0,weak\n")
    message = program.error(sparse_network("w.csv", (2, 2)))
    assert "w.csv:2: 'strong' in the column 'weight'" in message


def test_a_column_that_is_data_is_not_dropped_to_make_a_table_fit(program):
    program.write("w.csv", "sample,a,b\n0,1,2\n0,3,4\n")
    assert "span 2 x 3" in program.error(sparse_network("w.csv", (2, 2)))
    program.write("spikes.csv", "cycle,neuron,extra\n0,7,1\n1,12,1\n")
    message = program.error("terabrain", timing="none", external="spikes.csv")
    assert "not a cycle and a neuron" in message


def test_a_workbook_is_named(program):
    with zipfile.ZipFile(program.folder / "w.xlsx", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
    assert "an Excel workbook" in program.error(sparse_network("w.xlsx", (2, 2)))


class Pictures:
    """Images for LeNet, labelled with what it makes of them as .npy, so that all must be right."""

    def __init__(self, program):
        self.program = program
        images = np.zeros((6, 28, 28), dtype=np.uint8)
        for image, (top, left, height, width) in zip(
            images,
            [
                (0, 9, 28, 9),
                (14, 0, 8, 28),
                (2, 2, 24, 24),
                (8, 2, 16, 24),
                (4, 12, 6, 4),
                (0, 6, 28, 16),
            ],
            strict=True,
        ):
            image[top : top + height, left : left + width] = 255
        program.save("images.npy", images)
        self.pixels = pd.DataFrame(images.reshape(6, -1))
        self.labels = [
            max(int(row["predicted"] or 0), 0) for row in self.run().table("samples.csv")
        ]
        self.accuracy = self.run(labels=program.save("labels.npy", self.labels)).result["accuracy"]
        assert self.accuracy > 0.8
        assert self.labels != self.labels[::-1]

    def run(self, images="images.npy", labels=None):
        return self.program.run("lenet", timing="none", input=images, labels=labels, samples=None)

    def warnings_of_right_run(self, **files):
        run = self.run(**files)
        assert run.result["accuracy"] == self.accuracy
        return run.summary["warnings"]


def test_images_are_read_by_the_numbers_of_their_columns(program):
    pictures = Pictures(program)
    named = pictures.pixels.add_prefix("pixel").assign(label=pictures.labels)
    numbered = pictures.pixels.assign(label=pictures.labels)
    for frame in (numbered, named.sort_index(axis=1), named.iloc[:, ::-1].assign(file="a.png")):
        frame.to_csv(program.folder / "images.csv", index=False)
        assert pictures.warnings_of_right_run(images="images.csv") == []


def test_labels_follow_their_ids_but_not_an_index_without_a_name(program):
    pictures = Pictures(program)
    path = program.folder / "labels.csv"
    labels = pd.Series(pictures.labels)
    labels.to_csv(path, index=False)
    assert pictures.warnings_of_right_run(labels=path) == []
    labels.set_axis([5, 3, 0, 1, 4, 2]).to_csv(path)
    assert pictures.warnings_of_right_run(labels=path) == []
    labels.rename("label")[::-1].to_csv(path, index_label="id")
    assert "out of order" in pictures.warnings_of_right_run(labels=path)[0]

    ids = [70, 10, 40, 20, 90, 30]
    pictures.pixels.set_axis(ids).to_csv(program.folder / "images.csv", index_label="id")
    labels.rename("label").set_axis(ids).sort_index().to_csv(path, index_label="id")
    assert pictures.warnings_of_right_run(images="images.csv", labels=path) == []


def test_one_archive_holds_images_and_labels(program):
    pictures = Pictures(program)
    np.savez(program.folder / "all.npz", x=pictures.pixels, y=pictures.labels)
    assert pictures.warnings_of_right_run(images="all.npz", labels="all.npz") == []


def play(program, name, size, steps=3):
    stimulus = {"kind": "recorded", "file": name}
    return program.run(
        {
            "type": "network",
            "steps": steps,
            "populations": [
                {"name": "in", "size": size, "stimulus": stimulus},
                {"name": "out", "size": size, "model": "if", "parameters": {"threshold": 1e6}},
            ],
            "projections": [
                {"from": "in", "to": "out", "kind": "one-to-one", "weights": 1, "delay": 0}
            ],
            "probes": [{"layers": "out", "record": "potential"}],
        },
        timing="none",
    )


def totals(run, size, steps=3):
    return run.raster("out", steps, size, "potential").max(axis=0).tolist()


def test_a_guess_that_no_shape_settles_is_a_warning(program):
    program.write("x.csv", "0,1,2\n1,1,1\n")
    run = play(program, "x.csv", 3)
    assert totals(run, 3) == [1, 2, 3]
    assert "Line 1 of" in run.summary["warnings"][0]
    pd.DataFrame(np.ones((1, 3))).to_csv(program.folder / "x.csv", index=False)
    run = play(program, "x.csv", 3)
    assert (totals(run, 3), run.summary["warnings"]) == ([1, 1, 1], [])


def test_one_column_may_have_decimal_commas(program):
    for text in ("current\n0,5\n1,5\n0,25\n", "0,25\n1\n1,0\n"):
        program.write("x.csv", text)
        assert totals(play(program, "x.csv", 1), 1) == [2.25]
    program.write("x.csv", "Two inputs\n3,5\n1,5\n")
    assert totals(play(program, "x.csv", 2), 2) == [4, 10]


def test_events_may_have_the_header_of_numpy_or_booleans(program):
    np.savetxt(program.folder / "x.csv", [[0, 1], [2, 1], [2, 0]], header="step neuron")
    assert totals(play(program, "x.csv", 2), 2) == [1, 2]
    events = pd.DataFrame({"step": [0, 1, 2], "x": 0, "y": 0, "p": [True, False, True]})
    events.to_csv(program.folder / "x.csv")
    assert totals(play(program, "x.csv", [2, 1, 2]), 4) == [1, 0, 2, 0]


def test_a_stray_quote_loses_no_rows(program):
    table = program.write("w.csv", 'a,b,note\n1,2,"about\n3,4,fine\n5,6,7"\n')
    assert "w.csv:2" in program.error(sparse_network(str(table), (1, 2)))


def test_a_table_in_a_markdown_fence(program):
    program.write("w.csv", "```csv\n1,2,4\n3,4,8\n```\n")
    assert row_sums(program, "w.csv", (2, 3)) == [7, 15]


def test_ids_alone_are_no_labels(program):
    images = program.save("images.npy", np.ones((2, 28, 28)))
    labels = program.write("labels.csv", "id,class\n0,shirt\n1,boot\n")
    assert "has ids, not labels" in program.error(
        "lenet", input=images, labels=labels, samples=None
    )


@pytest.mark.parametrize(("header", "warns"), [("lag3,lag2,lag1", True), ("pm10,pm25,pm1", False)])
def test_numbered_features_keep_their_order(program, header, warns):
    table = program.write("x.csv", f"{header}\n1,2,4\n")
    run = program.run(Model(3).add("Relu").save(program), input=table, timing="none")
    assert run.result["outputs"] == [[1, 2, 4]]
    assert bool(run.summary["warnings"]) == warns


def test_a_matrix_whose_columns_are_sorted_says_so(program):
    table = program.write("w.csv", "n2,n1,n0\n1,2,4\n")
    run = program.run(sparse_network(str(table), (1, 3)), timing="none")
    assert "put in that order" in run.summary["warnings"][0]


def read_three(program, text, **settings):
    """The samples that a model of three inputs gets, and the warnings."""
    model = Model(3).add("Relu").save(program)
    run = program.run(model, input=program.write("x.csv", text), timing="none", **settings)
    return np.round(run.result["outputs"], 1).tolist(), " ".join(run.summary["warnings"])


def refusal_of_three(program, text, **settings):
    model = Model(3).add("Relu").save(program)
    return program.error(model, input=program.write("x.csv", text), **settings)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("2019,2020,2021\n1,2,4\n", "taken for a header"),
        ("2000,2005,2010\n1,2,4\n", "taken for a header"),
        ("patient_id,a,b,c\n17,1,2,4\n", ""),
        ("400,450,700\n1.0,2.0,4.0\n", "taken for a header"),
        ("country,2021,2020,2019\nPeru,1,2,4\n", "taken for a header"),
        (",2019,2020,2021\n0,1,2,4\n", ""),
        ("id,400,700,450\n17,1,2,4\n", ""),
        (",3,2,1\n0,1,2,4\n", "taken as they stand"),
        (",2,1,0\n0,4,2,1\n", ""),
        ("id,a,b\n1,2,4\n", "The column 'id' of"),
    ],
)
def test_columns_may_be_named_by_any_numbers(program, text, warning):
    samples, warnings = read_three(program, text)
    assert samples == [[1, 2, 4]]
    assert warning in warnings if warning else not warnings


def test_whole_numbers_above_fractions_stay_a_sample_with_a_warning(program):
    samples, warnings = read_three(program, "1,2,4\n0.5,1.5,2.5\n")
    assert samples == [[1, 2, 4], [0.5, 1.5, 2.5]]
    assert "may be a header" in warnings


def test_a_row_that_lacks_its_id_is_no_second_header(program):
    assert "x.csv:2" in refusal_of_three(program, "id,a,b,c\n,1,2,4\n5,3,2,1\n6,3,2,1\n")


def test_other_cells_show_that_a_quoted_comma_is_decimal(program):
    assert read_three(program, 'a,b,c\n"1,304","0,5",2\n')[0] == [[1.3, 0.5, 2]]
    assert "may group thousands" in refusal_of_three(program, 'a,b,c\n"1,304",5,2\n3,4,5\n')


def test_faults_in_labelled_tables_are_told_apart(program):
    assert "2 columns beside its labels" in refusal_of_three(program, "a,b,label\n1,2,0\n")
    assert "each class's name" in refusal_of_three(program, "a,b,c,label\n1,2,3,cat\n")
    names = program.write("y.csv", "label\ncat\n")
    assert "not its name" in refusal_of_three(program, "1,2,4\n", labels=names)
    one = program.write("y.csv", "label\n1\n")
    assert "may be a header" in refusal_of_three(program, "0,1,2\n5,6,7\n", labels=one)
