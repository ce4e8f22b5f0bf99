"""Published tables written on one line, with " // " between the rows."""

from strsp2.io.files.sources import Upload
from strsp2.io.published.reading import read_published


def upload(text, name="t.csv"):
    return Upload(name, text.replace(" // ", "\n").encode())


def read(*texts, **options):
    return read_published([upload(t, f"{at}.csv") for at, t in enumerate(texts)], **options)


def clock(time):
    return f"{time // 3600}:{time // 60 % 60:02}" + (f":{time % 60}" if time % 60 else "")


def runs(published):
    def words(call):
        return f"{call.station} " + "/".join(map(clock, sorted({call.arrives, call.leaves})))

    return {train.name: ", ".join(map(words, train.calls)) for train in published.listing.trains}
