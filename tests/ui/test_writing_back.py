from dataclasses import replace

from strsp2 import import_timetable
from strsp2.io.files.original import Original
from strsp2.io.files.sources import Upload
from tests.support.pages import open_page, run, text

FILE = Upload(
    "branch.oud",
    b"FileType=OuDia.1.02\nRosen.\nEki.\nEkimei=A\n.\nEki.\nEkimei=B\n.\nDia.\n"
    b"Kudari.\nRessya.\nRessyabangou=1\nEkiJikoku=1;600,1;610/\n.\n.\n"
    b"Nobori.\nRessya.\nRessyabangou=2\nEkiJikoku=1;605,1;615/\n.\n.\n.\n.\n",
)


def test_the_timetable_on_screen_is_offered_in_the_imported_file():
    app = open_page("timetable", import_timetable(FILE))
    assert not any("Back into" in section.label for section in app.expander)
    workspace = app.session_state.workspace
    workspace.replace(replace(workspace.draft, original=Original(FILE)), "a test")
    app.session_state["write-back"] = True
    assert "Changed the times of" in text(run(app).markdown)
