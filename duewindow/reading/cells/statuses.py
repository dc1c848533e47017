"""Whether a status says that its row still counts, in several languages and in SAP's codes."""

import re

from duewindow.reading.cells.keywords import word_set
from duewindow.reading.cells.units import words_in

_OPEN = word_set(
    "open new created planned scheduled firm firmed released confirmed ready pending waiting todo active "
    "approved estimated rel crtd aberto aberta novo nova criada planejado planejada prevista firme liberado "
    "liberada confirmado confirmada pendente programado programada abierto abierta nuevo nueva creada "
    "planificado planificada pendiente offen neu eroffnet erof frei freigegeben geplant eingeplant bestatigt "
    "draft unreleased lib abie ativo ativa activo activa aktiv aperto rilasciato ouvert lance"
)
_VOID = word_set(
    "cancelled canceled cancel deleted void rejected withdrawn obsolete inactive disabled dlfl dlt cancelado "
    "cancelada anulado anulada inativo inativa inactivo inactiva storniert geloscht abgesagt inaktiv lovm "
    "annullato annullata annule annulee"
)
_CLOSED = _VOID | word_set(
    "done finished complete completed closed close ended delivered shipped hold blocked locked not teco clsd "
    "dlv cnf lkd concluido concluida encerrado encerrada finalizado finalizada fechado fechada entregue "
    "bloqueado bloqueada suspenso suspensa nao terminado terminada cerrado cerrada hecho entregado entregada "
    "no fertig erledigt abgeschlossen beendet gesperrt geliefert nicht tabg abgs glft ruck sper ctec cerr "
    "entr ente ence chiuso completato evaso termine cloture"
)
_HELD = re.compile(
    r"(hold$|on hold|(do not|don t) (run|make|produce|start)|gesperrt|nicht (fertigen|produzieren)"
    r"|bloquead[oa]|suspens[oa]|nao produzir|no (producir|fabricar))\b"
)


def is_open_status(status: str) -> bool | None:
    """Of an order. None where the words do not tell. SAP lists several codes in a cell, so each is judged."""
    words = set(words_in(status))
    return False if words & _CLOSED else True if words & _OPEN else None


def is_valid_status(status: str) -> bool | None:
    """Of any other row. A stop that is "closed" may be over, or may close the line."""
    words = set(words_in(status))
    if words & _CLOSED:
        return False if words & _CLOSED <= _VOID else None
    return True if words & _OPEN else None


def says_not_to_run(note: str) -> bool:
    """Of an order. Beside a stop, the same words would give its reason."""
    return says_cancelled(note) or bool(_HELD.match(" ".join(words_in(note))))


def says_cancelled(note: str) -> bool:
    words = words_in(note)
    return len(words) < 5 and not (_VOID - {"void", "cancel"}).isdisjoint(words[:2]) and "not" not in words
