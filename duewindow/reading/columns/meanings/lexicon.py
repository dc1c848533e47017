"""The ideas that the words of headings stand for, in English, Portuguese, Spanish and German, and
the commonest in Italian and French.

Words are listed in the singular, without case or accents. `senses` says which ideas make which field.
"""

from duewindow.reading.cells.units import by_word

IDEAS = by_word(
    {
        # What is made, and where
        "order": "order ord job wo mo po op of ot task ordem pedido tarefa orden tarea auftrag fa aufnr so "
        "ordered ordine odp commessa ordre commande",
        "lot": "lot batch lote charge lotto coil slab bobina",
        "campaign": "campaign campanha campana kampagne",
        "suffix": "suffix sub sufixo sufijo pos posnr",
        "number": "number no nr num n # id code cod key numero nro codigo clave nummer identification "
        "identifier codice",
        "reference": "reference ref document doc referencia documento referenz beleg",
        "name": "name nome nombre",
        "production": "production prod manufacturing mfg shop producao fabricacao produccion fabricacion "
        "produktion fertigung fert produce produzir producir produzione fabrication",
        "work": "work operation trabalho operacao trabajo operacion arbeit vorgang",
        "material": "material mat product item sku article part grade produto artigo producto articulo "
        "produkt artikel teil sorte matnr assembly articolo prodotto produit",
        "component": "component ingredient raw componente ingrediente insumo komponente rohstoff",
        "attribute": "attribute characteristic property parameter feature atributo caracteristica "
        "propriedade propiedad attribut merkmal eigenschaft",
        "family": "family fam familia familie famiglia famille",
        "group": "group class category grupo classe categoria clase gruppe klasse kategorie",
        "line": "line machine resource center centre ctr workstation equipment mill linha maquina recurso "
        "centro equipamento linea puesto linie maschine ressource anlage platz arbpl wc macchina ligne",
        "alternative": "alternative alternate alternativo alternativ backup fallback secondary secundario "
        "ausweich ersatz",
        "efficiency": "efficiency oee performance utilisation utilization eficiencia desempenho effizienz "
        "wirkungsgrad leistungsgrad nutzungsgrad zeitgrad efficienza rendement",
        "status": "status state stage stat situacao estado estatus situacion zustand stato statut",
        "active": "active enabled valid ativo activo aktiv gultig",
        "priority": "priority prio urgency importance prioridade urgencia prioridad prioritat dringlichkeit "
        "priorita priorite",
        "quantity": "quantity qty volume tonnage quantidade qtd qtde quant cantidad cant menge anzahl "
        "stuckzahl gamng quantita qta quantite qte",
        "weight": "weight peso gewicht",
        "unit": "unit uom um measure unidade medida unidad udm einheit me meh meins gmein currency moeda "
        "moneda wahrung mass",
        "rate": "rate speed throughput output productivity taxa velocidade produtividade vazao cadencia tasa "
        "velocidad ritmo productividad rendimiento leistung geschwindigkeit durchsatz ausbringung velocita "
        "cadence vitesse",
        "cycle": "cycle takt ciclo zyklus",
        "cavity": "cavity cavities cavidade cavidad kavitat nester fachzahl empreinte impronte",
        # When
        "date": "date dt dat on when datetime timestamp data fecha datum termin zeitpunkt fe",
        "week": "kw cw kalenderwoche",
        "repeat": "repeat recurring recurrence frequency recorrencia frequencia frecuencia wiederholung "
        "turnus",
        "time": "time tempo tiempo zeit uhrzeit horario temps",
        "duration": "duration dur duracao duracion dauer durata duree",
        "run": "run running processing process proc machining execution processamento processo execucao "
        "proceso procesamiento ejecucion bearbeitung bearb lauf prozess belegung bearbeiten lavorazione",
        "start": "start starting begin beginning inicio inicial comienzo beginn anfang gstrp ini iniciar "
        "empezar entrada inizio debut",
        "end": "end ending finish completion until fim termino final conclusao fin finalizacion ende "
        "fertigstellung makespan gltrp saida salida",
        "due": "due prazo vencimento plazo vencimiento fallig falligkeit frist datprf scadenza echeance",
        "delivery": "delivery deliver deliv dlv ship shipping shipment dispatch entrega embarque expedicao "
        "envio despacho liefer lieferung versand entregar liefern consegna livraison",
        "wanted": "requested request req required requirement need needed wanted desired promised promise "
        "confirmed committed commitment desejado solicitado prometido confirmado necessidade deseado "
        "requerido compromiso necesidad wunsch bedarf bestatigt zugesagt",
        "planned": "planned plan scheduled sched basic target standard estimated expected previsto prev "
        "previsao planejado programado padrao estimado esperado planificado estandar extremo geplant "
        "terminiert term eck soll vorgabe est erwartet bsc",
        "actual": "actual real realised realizado efetivo ist",
        "window": "window janela ventana fenster",
        "earliest": "earliest soonest cedo temprano fruhest fruhestens fr",
        "latest": "latest tarde tardio spatest spatestens sp",
        "limit": "deadline limit hard max maximum cutoff limite maximo",
        "release": "release released liberacao liberado liberacion freigabe",
        "available": "available availability avail disponivel disponibilidade disponible disponibilidad "
        "verfugbar verfugbarkeit bereitstellung free livre libre frei",
        "ready": "ready arrival eta pronto chegada listo llegada bereit eingang",
        "fixed": "fixed fix pinned fixo fijo fest fixiert",
        "frozen": "frozen freeze congelado eingefroren",
        "locked": "locked lock firm firmed blocked travado bloqueado firme gesperrt",
        "done": "done finished complete completed delivered produced closed cancelled canceled deleted "
        "deletion hold concluido produzido entregue encerrado cancelado terminado producido entregado "
        "cerrado erledigt geliefert abgeschlossen storniert loschvormerkung fornecido made good received "
        "fabricado gefertigt produziert gut ruckgemeldet "
        "progress fortschritt",
        "remaining": "remaining remain remainder open outstanding balance saldo restante pendente aberto "
        "pendiente offen rest left residuo residua reste",
        "total": "total gesamt",
        "wait": "wait waiting queue lead cooling curing drying buffer lag teardown espera fila cura warte "
        "liege durchlauf puffer abrusten",
        "loss": "scrap yield refugo perda merma ausschuss",
        # Costs
        "cost": "cost custo costo coste kosten cout",
        "penalty": "penalty fine fee multa penalidade penalizacion penalidad strafe ponale",
        "once": "once lump pauschale pauschal einmalig",
        "skip": "skip skipping omit omitting omission declining pular omitir omissao recusa omision "
        "auslassen auslassung ablehnung",
        "outsource": "outsource outsourcing subcontracting rejection terceirizacao rejeicao subcontratacion "
        "rechazo fremdvergabe",
        "move": "move moving rescheduling replanning reprogramacao deslocamento reprogramacion "
        "desplazamiento verschiebung umplanung",
        "tolerance": "tolerance tolerancia toleranz",
        "early": "early earliness holding storage inventory antecipacao adiantamento estocagem adelanto "
        "anticipacion anticipo almacenaje almacenamiento verfruhung fruh lagerung lagerhaltung estoque "
        "inventario",
        "late": "late lateness tardiness tardy delay overdue atraso retraso demora tardanza verspatung "
        "verzug spat ritardo retard",
        # Order among jobs
        "setup": "setup changeover change cleaning preparation preparacao troca limpeza preparacion cambio "
        "limpieza rust rusten umrust umrusten umrustung wechsel reinigung attrezzaggio reglage changement",
        "reset": "reset renewal reinicio renovacao renovacion",
        "used": "used consumed usado consumido verbraucht",
        "same": "same mesmo mismo gleich",
        "rise": "rise increase aumento subida anstieg steigt zunahme",
        "fall": "fall decrease drop queda reducao bajada reduccion abnahme fallt",
        "first": "initial first primeiro primer erst",
        "from": "from since de da desde von ab partir",
        "to": "to into para a ate hasta hacia nach zu auf bis",
        "previous": "previous preceding predecessor depends dependency anterior predecessora "
        "antecessor predecesor predecesora precedente vorganger vorherig",
        "source": "source origin current old origem atual origen quelle alt aktuell currently",
        "next": "next following successor succeeding destination new seguinte proximo sucessor destino novo "
        "siguiente sucesor nuevo nachfolger nachst folge ziel neu",
        "before": "before prior earlier antes vor vorher",
        "after": "after later apos depois despues tras nachher follow follows",
        "not": "not nao nicht",
        "sequence": "sequence seq position rank sequencia posicao secuencia posicion reihenfolge",
        "pause": "pausable pause interruptible interruptable splittable split preemptive break pausavel "
        "pausa pausar intervalo interrumpible descanso unterbrechbar pausierbar lunch meal almoco almuerzo",
        "forbidden": "forbidden prohibited banned proibido prohibido verboten",
        "allowed": "allowed permitted can may pode permitido puede erlaubt",
        "stop": "downtime stop stoppage outage maintenance holiday shutdown closure parada manutencao "
        "feriado paro mantenimiento festivo stillstand wartung feiertag ausfall fermo manutenzione arret",
        "customer": "customer cust client sales cliente venda venta kunde kd",
        "site": "plant site filial planta fabrica werk standort",
        "label": "description desc descr text texto breve short descricao descripcion denominacion "
        "bezeichnung bez beschreibung kurz",
        # Words that show a column to be about something that changes no schedule
        "other": "note comment remark reason why type company warehouse location planner controller "
        "supervisor responsible user owner created creation modified updated entered entry invoice price "
        "value amount revenue margin colour color size width height length thickness diameter mm cm bom "
        "routing version project address city country region party supplier vendor activity pool labor "
        "labour operator crew team info example meaning observacao obs motivo tipo empresa armazem local "
        "responsavel usuario emissao criacao criado preco valor cor tamanho largura altura comprimento "
        "espessura bitola roteiro projeto cidade fornecedor equipe observacion nota comentario almacen "
        "responsable emision creacion creado precio importe ancho largo espesor proveedor bemerkung notiz "
        "kommentar grund art typ firma lager ort disponent steuerer verantwortlich erstellt erfassung "
        "angelegt preis wert betrag farbe grosse breite hohe lange dicke durchmesser lieferant projekt "
        "colore couleur larghezza largeur spessore epaisseur gauge",
        # Words that add nothing
        "": "the by for in at if is be being than and or up system sys net base approx matrix list table em "
        "do dos das del el la los las en e y o mais mas der die des fur im am und matriz lista tabela tabla "
        "liste tabelle dd yy yyyy aaaa tt jjjj hh ss utc sistema se must should deve debe muss di du over "
        "while acima uber",
    }
)
# Between other words, these only join them: "tempo de setup", "cost of delay".
JOINERS = frozenset({"de", "da", "a", "of", "no", "von"})
