from strsp2 import InputError


def test_a_long_list_of_faults_is_cut_short_in_the_message_alone():
    error = InputError(f"Row {number} is wrong." for number in range(20_000))
    assert len(error.faults) == 20_000
    assert str(error).splitlines()[-2:] == [
        "Row 49 is wrong.",
        "There are 19,950 more faults. Mend these first.",
    ]
