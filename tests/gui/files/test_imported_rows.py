from engine.importing import Imported, Kind
from engine.importing.result import FaultyRow
from engine.model import Message
from engine.wording import Wording
from gui.drafts import consequences
from gui.files.imported_rows import drafts_of
from tests.builders import coil, job, order


def test_a_faulty_order_is_marked_in_its_own_row_though_a_coil_has_the_same_id():
    row = FaultyRow(Kind.ORDERS, {"id": "7"}, {"width": "9 0"}, {"width": Message("model.blank", field="width")})
    drafts = drafts_of(Imported(coils=(coil("7"),), faulty=(row,)), job([coil("7")], [order("7")]), Wording())
    assert {key: draft.typed for key, draft in drafts.items()} == {(Kind.ORDERS, "7"): {"width": "9 0"}}


def test_the_plan_page_names_an_order_that_it_lacks():
    row = FaultyRow(Kind.ORDERS, {"id": "7"}, {"width": "9O"}, {"width": Message("model.blank", field="width")})
    (message,) = consequences(drafts_of(Imported(faulty=(row,)), job([], []), Wording()))
    assert Wording()(message) == "Orders that are missing from the plan until their red cells are fixed: 7."
