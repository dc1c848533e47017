"""Words that stand in cells, in English, Portuguese, Spanish and German, without case or accents."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


YES = _words("true yes y x 1 sim s verdadeiro si verdadero ja j wahr")
NO = _words("false no n 0 nao falso nein falsch")
NOTHING = _words("na nd null none nan nat tbd false falso falsch ka sd")
FORBIDDEN = _words("forbidden x null proibido proibida prohibido prohibida verboten")
INITIAL = _words("initial start inicial inicio anfang")
DAY_OFF = _words("closed off free fechado folga cerrado libre descanso frei geschlossen")
TOTAL = _words(
    "total totals totais totales grandtotal subtotal subtotals subtotais sum soma suma summe zwischensumme "
    "gesamt gesamtsumme ergebnis gesamtergebnis teilergebnis result"
)

# SAP lists several four-letter codes in one cell, so a status is judged word by word.
OPEN_STATUS = _words(
    "open new created planned scheduled firm firmed released confirmed ready pending waiting todo active "
    "approved estimated rel crtd aberto aberta novo nova criada planejado planejada prevista firme liberado "
    "liberada confirmado confirmada pendente programado programada abierto abierta nuevo nueva creada "
    "planificado planificada pendiente offen neu eroffnet erof frei freigegeben geplant eingeplant bestatigt"
)
CLOSED_STATUS = _words(
    "done finished complete completed closed close ended cancelled canceled deleted delivered shipped hold "
    "blocked locked not teco clsd dlv cnf dlfl dlt lkd concluido concluida encerrado encerrada finalizado "
    "finalizada cancelado cancelada fechado fechada entregue bloqueado bloqueada suspenso suspensa nao "
    "terminado terminada cerrado cerrada hecho anulado anulada entregado entregada no fertig erledigt "
    "abgeschlossen beendet storniert geloscht gesperrt geliefert nicht tabg abgs glft ruck lovm sper"
)
