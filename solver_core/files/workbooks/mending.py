"""The cells that calamine would misread in silence, rewritten as text before it sees them.

It gives values alone, and so loses three things that change a result:

- A formula that was never calculated, as scripts write them, would be empty or 0.
- An error such as #DIV/0! would be empty, which in a matrix is no trips.
- An id shown as 007 by its number format would be 7, which may be another stop.

All three are mended in xlsx files, and errors in ods files. In xls files errors can only be counted.

The XML is searched as bytes, which is far quicker than parsing it. An xlsx cell looks like this:

    <c r="B2" s="3" t="n"><f>1+1</f><v>2</v></c>

`r` is its place, `s` its style and `t` its type: "n" or none for a number, "str" for text, "e" for an error. `f` holds
its formula and `v` its stored value. Some programs put a prefix on each tag, as in <x:c>. Patterns here have ~ for it.
"""

import ast
import html
import operator
import re
import zipfile
from collections.abc import Callable
from xml.etree import ElementTree

_ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_TYPE = re.compile(rb' t="\w+"')
_ODS_ERROR = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
_ODS_LATE_TIME = re.compile(rb'office:time-value="PT(2[4-9]|[3-9][0-9])H([0-9]{2})M([0-9]{2})S"')
_XLS_ERROR = re.compile(  # a BOOLERR record, or a FORMULA record, that holds one of Excel's seven error codes
    rb"\x05\x02\x08\x00.{6}[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00.{8}\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]\x00\x00\x00\xff\xff",
    re.DOTALL,
)


class Mender:
    """Rewrites pieces of the sheets of one xlsx workbook. Raises whatever the zip and XML readers do."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        calculation = _part(archive, "xl/workbook.xml").iterfind("{*}calcPr")
        # A workbook that asks to be calculated on opening may store 0 for each formula, in place of its value.
        self._zeros_stand_in = any(each.get("fullCalcOnLoad") in ("1", "true") for each in calculation)
        self._digits_by_style = _padded_styles(_part(archive, "xl/styles.xml"))

    def mended(self, block: bytes, prefix: bytes) -> bytes:
        """A run of whole cells, whose tags start with `prefix`, with the three kinds above as text."""
        block = block.replace(b' t="e"', b' t="str"')
        if b"<%bf" % prefix in block:
            block = self._with_formulas(block, prefix)
        if self._digits_by_style:
            block = self._with_padding(block, prefix)
        return block

    def _with_formulas(self, block: bytes, prefix: bytes) -> bytes:
        """A formula with no stored value becomes its result if it is plain arithmetic, and else its own text."""

        def replacement(cell: re.Match[bytes]) -> bytes:
            attributes = cell["attributes"]
            formula = cell["formula"] or b""
            if b' t="str"' in attributes and not cell["zero"]:  # it was calculated, and its value is empty text
                return cell[0]
            try:
                text = html.unescape(formula.decode()).strip()
                expression = ast.parse(text, mode="eval").body
                value = _calculate(expression)
            except (SyntaxError, ValueError, ArithmeticError, RecursionError):
                return _cell(prefix, attributes, b"str", b"=" + formula)
            return _cell(prefix, attributes, b"n", repr(value).encode())

        zero = b"0" if self._zeros_stand_in else b""
        formula = rb"<~f(?: [^<>]*)?(?:/>|>(?P<formula>[^<]*)</~f>)"
        no_value = rb"(?:<~v ?/>|<~v>(?P<zero>%b)?</~v>)?" % zero
        uncalculated_cells = _cells_holding(formula + rb"\s*" + no_value, prefix)
        return uncalculated_cells.sub(replacement, block)

    def _with_padding(self, block: bytes, prefix: bytes) -> bytes:
        """A whole number in a format such as 000 becomes the text that the spreadsheet shows."""

        def replacement(cell: re.Match[bytes]) -> bytes:
            attributes = cell["attributes"]
            is_number = _TYPE.findall(attributes) in ([], [b' t="n"'])
            if not is_number:
                return cell[0]
            digits = self._digits_by_style[cell["style"]]
            return _cell(prefix, attributes, b"str", cell["number"].zfill(digits))

        padded_style = rb'(?=[^<>]* s="(?P<style>%b)")' % b"|".join(self._digits_by_style)
        any_formula = rb"(?:<~f[^<>]*(?:/>|>[^<]*</~f>))?"
        whole_number = rb"<~v>(?P<number>[0-9]+)(?:\.0)?</~v>"
        padded_cells = _cells_holding(any_formula + rb"\s*" + whole_number, prefix, padded_style)
        return padded_cells.sub(replacement, block)


def mended_ods(content: bytes) -> bytes:
    """An ods file's content.xml with errors as text, and likewise times past 24:00, which would read PT25H30M00S."""

    def as_text(time: re.Match[bytes]) -> bytes:
        clock = b":".join(time.groups()).removesuffix(b":00")
        return b'office:string-value="%b"' % clock

    with_errors_as_text = _ODS_ERROR.sub(b"", content)  # unmarked, such a cell is read by the text that it shows
    return _ODS_LATE_TIME.sub(as_text, with_errors_as_text)


def errors_in_xls(data: bytes) -> int:
    """How many cells of an xls file hold an error."""
    return len(_XLS_ERROR.findall(data))


def _cells_holding(contents: bytes, prefix: bytes, condition: bytes = b"") -> re.Pattern[bytes]:
    """A pattern for cells whose opening tag meets `condition`. In `contents`, ~ stands for the prefix of a tag."""
    pattern = rb"<~c%b(?P<attributes>(?: [^<>/]*)?)>\s*%b\s*</~c>" % (condition, contents)
    return re.compile(pattern.replace(b"~", prefix))


def _cell(prefix: bytes, attributes: bytes, kind: bytes, value: bytes) -> bytes:
    """The XML of a cell with these attributes and this value, but with `kind` as its type."""
    template = b'<~c%b t="%b"><~v>%b</~v></~c>'.replace(b"~", prefix)
    return template % (_TYPE.sub(b"", attributes), kind, value)


def _part(archive: zipfile.ZipFile, path: str) -> ElementTree.Element:
    """One of the workbook's small XML files, or an empty element if it has none."""
    if path not in archive.namelist():
        return ElementTree.Element("absent")
    return ElementTree.fromstring(archive.read(path))


def _padded_styles(styles: ElementTree.Element) -> dict[bytes, int]:
    """How many digits each style pads a number to, by the style's number. Only formats such as 000 do."""
    digits_by_format = {}
    for number_format in styles.iterfind("{*}numFmts/*"):
        code = number_format.get("formatCode", "")
        if re.fullmatch("00+", code):
            digits_by_format[number_format.get("numFmtId")] = len(code)

    digits_by_style = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        format_id = style.get("numFmtId")
        if format_id in digits_by_format:
            digits_by_style[b"%d" % number] = digits_by_format[format_id]
    return digits_by_style


def _calculate(node: ast.expr) -> float:
    """The value of a formula of numbers and + − × ÷ alone. Raises ValueError for any other."""
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return float(node.value)
    if isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
        operation = _ARITHMETIC[type(node.op)]
        return operation(_calculate(node.left), _calculate(node.right))
    raise ValueError("not plain arithmetic")
