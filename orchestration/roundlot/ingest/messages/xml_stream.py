"""Streaming chosen elements out of XML documents, one or many to a file, in bounded memory."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator

from lxml import etree

from roundlot.ingest import limits
from roundlot.ingest.formats.text import utf8_chunks
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job
from roundlot.ingest.messages.nodes import local_name
from roundlot.ingest.refusals import Refused, refuse

_DECLARATION = re.compile(rb"<\?xml\s[^>]{0,200}>")
_ROOT = "roundlot-file"
_TOO_DEEP = etree.XPath("boolean(" + "/*" * (limits.XML_DEPTH + 2) + ")")


def elements(
    part: Part, names: dict[str, tuple[str, ...]], job: Job
) -> Iterator[tuple[str, etree._Element]]:
    """Each element with one of the names, once it is whole. It is emptied when the next is due.

    `names` gives the parents that each may have, or none if any will do.
    All documents are parsed inside one element of ours. No document type can be declared there,
    so no entity can be either.
    """
    parser = etree.XMLPullParser(
        events=("end",),
        tag=[_ROOT, *(f"{{*}}{name}" for name in names)],
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    # The end of an empty child gives us the root, and spares an event at each element's start.
    parser.feed(f"<{_ROOT}><{_ROOT}/>".encode())
    [(_, child)] = parser.read_events()
    root = child.getparent()
    held = 0
    try:
        for chunk in _without_declarations(part, job):
            parser.feed(chunk)
            if _TOO_DEEP(root):
                raise _too_deep(part)
            held += len(chunk)
            for _, element in parser.read_events():
                if (name := _name(element)) == _ROOT:
                    continue
                if not names[name] or _name(element.getparent()) in names[name]:
                    yield name, element
                    element.clear()
                    _drop_all_before(element)
                    held = 0
            if held > limits.XML_RECORD_BYTES:
                raise refuse(
                    f"It has over {limits.XML_RECORD_BYTES // limits.MB} MB of XML, the limit, "
                    "in one payment, entry or trade, or between two.",
                    part=part.name,
                )
        parser.feed(f"</{_ROOT}>".encode())
        parser.close()
    except etree.XMLSyntaxError as error:
        if "depth" in str(error.msg):
            raise _too_deep(part) from None
        fault = re.sub(r", line \d+, column \d+$", "", str(error.msg))
        fault = "it ends early" if _ROOT in fault else " ".join(fault[:200].split())
        raise refuse(
            f"It is not whole, well-formed XML ({fault}). Copy or export it again.",
            error.lineno,
            part=part.name,
        ) from None


def _name(element: etree._Element | None) -> str:
    return "" if element is None else local_name(element.tag)


def _too_deep(part: Part) -> Refused:
    return refuse(f"Its XML is nested past the limit of {limits.XML_DEPTH} levels.", part=part.name)


def _drop_all_before(element: etree._Element) -> None:
    while (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]
        element = parent


def _without_declarations(part: Part, job: Job) -> Iterator[bytes]:
    rest = b""
    for chunk in utf8_chunks(part, job):
        chunk = rest + chunk
        if b"<!DOCTYPE" in chunk or b"<!ENTITY" in chunk:
            raise refuse(
                "It declares a document type or entities (<!DOCTYPE), which no ISO 20022 message "
                "does. They are never followed.",
                part=part.name,
            )
        # A tag that the chunk ends inside may be a declaration, so it waits for the next.
        cut = chunk.rfind(b"<", -256)
        chunk, rest = (chunk[:cut], chunk[cut:]) if cut >= 0 else (chunk, b"")
        if b"<?xml" in chunk:
            chunk = _DECLARATION.sub(b"", chunk.replace(BOM_UTF8 + b"<?xml", b"<?xml"))
        yield chunk
    yield rest
