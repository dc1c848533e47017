"""Whether an order's status says that it is still to be made, in four languages and in SAP's codes."""

from duewindow.reading.cells.keywords import word_set
from duewindow.reading.cells.units import words_in

_OPEN = word_set(
    "open new created planned scheduled firm firmed released confirmed ready pending waiting todo active "
    "approved estimated rel crtd aberto aberta novo nova criada planejado planejada prevista firme liberado "
    "liberada confirmado confirmada pendente programado programada abierto abierta nuevo nueva creada "
    "planificado planificada pendiente offen neu eroffnet erof frei freigegeben geplant eingeplant bestatigt "
    "draft unreleased lib abie"
)
_CLOSED = word_set(
    "done finished complete completed closed close ended cancelled canceled deleted delivered shipped hold "
    "blocked locked not teco clsd dlv cnf dlfl dlt lkd concluido concluida encerrado encerrada finalizado "
    "finalizada cancelado cancelada fechado fechada entregue bloqueado bloqueada suspenso suspensa nao "
    "terminado terminada cerrado cerrada hecho anulado anulada entregado entregada no fertig erledigt "
    "abgeschlossen beendet storniert geloscht gesperrt geliefert nicht tabg abgs glft ruck lovm sper "
    "cancel ctec cerr entr ente ence"
)


def is_open_status(status: str) -> bool | None:
    """None where the words do not tell. SAP lists several codes in one cell, so each word is judged."""
    words = set(words_in(status))
    return False if words & _CLOSED else True if words & _OPEN else None
