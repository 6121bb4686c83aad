import io

import docx


def word_file(text):
    document = docx.Document()
    document.add_paragraph(text)
    document.save(content := io.BytesIO())
    return content.getvalue()


def test_a_word_file_comes_back_as_one(server):
    answer = server.post("/api/convert", files={"file": ("brief.docx", word_file("bey der Thür"))})
    assert "wordprocessingml" in answer.headers["content-type"]
    assert "brief.modern.docx" in answer.headers["content-disposition"]
    assert docx.Document(io.BytesIO(answer.content)).paragraphs[0].text == "bei der Tür"


def test_the_limit_holds_for_the_unpacked_file(small_server):
    content = word_file("Thür " * 300_000)
    assert len(content) < 100_000
    assert small_server.post("/api/convert", files={"file": ("a.docx", content)}).status_code == 413
