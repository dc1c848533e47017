"""Words that stand in cells, in English, Portuguese, Spanish and German, without case or accents."""


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YES = word_set("true yes y x 1 sim s verdadeiro si verdadero ja j wahr oui ok")
NO = word_set("false no n 0 nao falso nein falsch non")
NOTHING = word_set("na nd null none nan nat tbd false falso falsch ka sd")
FORBIDDEN = word_set("forbidden x null proibido proibida prohibido prohibida verboten")
INITIAL = word_set("initial start inicial inicio anfang")
DAY_OFF = word_set("closed off free fechado folga cerrado libre descanso frei geschlossen chiuso ferme")
BREAK = word_set(
    "break lunch meal dinner pause pausa intervalo almoco refeicao jantar descanso almuerzo comida "
    "mittagspause fruhstuckspause fruhstuck pranzo dejeuner repas breaks pausen pausas"
)
TOTAL = word_set(
    "total totals totais totales grandtotal subtotal subtotals subtotais sum soma suma summe zwischensumme "
    "gesamt gesamtsumme ergebnis gesamtergebnis teilergebnis result"
)
