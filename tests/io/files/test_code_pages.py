import pytest

from strsp2.io.files.decoding import decode
from tests.support.files import file

NAMES = [
    ("cp932", "雷鳥 銀河 若鷹"),
    ("cp932", "燕 隼"),
    ("cp932", "会津若松"),
    ("euc_jp", "のぞみ はやぶさ"),
    ("gbk", "和谐号 石家庄"),
    ("big5", "自強號 花蓮 阿里山"),
    ("cp949", "무궁화 새마을"),
    ("cp874", "กรุงเทพ หัวหิน"),
    ("cp1250", "Győr Gödöllő"),
    ("cp1250", "Braşov Râşnov"),
    ("cp1250", "Plzeň Břeclav"),
    ("iso8859_2", "Śląsk Pociąg Łódź"),
    ("cp1251", "Київ Львів"),
    ("koi8_r", "Москва Рязань"),
    ("cp866", "Ласточка Сапсан"),
    ("cp1252", "Bodø Åndalsnes"),
    ("cp1252", "Málaga Logroño"),
    ("cp1252", "Forlì Città"),
    ("cp1252", "Mondovì Cantù"),
    ("cp1252", "Røros Gjøvik"),
    ("gbk", "慢车 北京"),
    ("cp1253", "Αθήνα Βόλος"),
    ("cp1254", "Eskişehir Elazığ Balıkesir"),
    ("cp1255", "ירושלים נתניה"),
    ("cp1256", "القاهرة أسوان"),
    ("cp1257", "Šiauliai Panevėžys"),
    ("cp852", "Główna Poznań Częstochowa"),
]


@pytest.mark.parametrize(("encoding", "names"), NAMES)
def test_a_few_names_are_enough(encoding, names):
    text = "train,direction\n" + "".join(f"{name},1\n" for name in names.split())
    decoded = decode(file(text.encode(encoding), "trains.csv"))
    assert decoded.text == text
    assert f'"{names.split()[0]}"' in decoded.notice


def test_names_far_down_the_file_count():
    text = "T,1\n" * 50_000 + "Żywiec Łękawica,2\n"
    assert decode(file(text.encode("cp1250"), "trains.csv")).text == text
