"""In the review of a table, any row can be struck out, and the user can say what one is."""

from tests.support.pages import choose, click, labelled, open_page, problem_in, text, upload


def reviewing(data):
    return upload(open_page("trains"), "Train list", data, "timetable.csv")


def test_a_faulty_row_far_down_is_shown_and_struck_out():
    calls = [
        f"{train},{station},{5 + train // 6}:{train % 6 * 10 + at:02}"
        for train in range(75)
        for at, station in enumerate(["Alby", "Mill", "Cove"])
    ]
    calls[220] = "73,Mill,17:70"
    app = reviewing("\n".join(["train,station,time", *calls]))
    assert "row 222" in text(app.error)
    assert 222 in app.dataframe[0].value.index
    rows = labelled(app.multiselect, "Strike out rows")
    assert "222: 73" in rows.options
    choose(app, app.multiselect, "Strike out rows", ["222"])
    assert "75 trains" in text(app.markdown)


def test_the_user_says_that_a_column_is_a_train_and_takes_it_back():
    app = reviewing("Halt,Owl,Lark\nAlby,0:00,6:00\nMill,0:10,6:10\nCove,0:25,6:25\n")
    assert "1 train " in text(app.markdown)
    choose(app, app.text_input, "Row or column", "b")
    choose(app, app.selectbox, "What it is", "train")
    assert "2 trains" in text(app.markdown)
    choose(app, app.multiselect, "Read as you say", [])
    assert "1 train " in text(app.markdown)
    choose(app, app.selectbox, "What it is", "train")
    assert len(problem_in(click(app, "Use this timetable")).trains) == 2
