import io
import zipfile

import pytest

from elicit.inputs import unpack


@pytest.mark.parametrize("declared", [0, 3])
def test_a_member_with_a_wrong_size_is_refused_not_cut(declared):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("empty", b"")
        archive.writestr("answers", b"1\n2\n3\n")
        archive.getinfo("answers").file_size = declared
    archive = zipfile.ZipFile(stream)
    assert unpack(archive, "empty") == b""
    with pytest.raises(zipfile.BadZipFile):
        unpack(archive, "answers")
