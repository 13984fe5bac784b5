"""How offices might head their tables. The last language is made up, so that no vocabulary knows it."""

KEYS = """
    households npish government investment stocks exports exports_near exports_far imports tariffs taxes
    subsidies trade transport output labour wages contributions surplus net_surplus depreciation
    production_tax value_added vat visitors abroad cif_fob total consumption final_use total_use total_supply
    jobs sector
""".split()  # noqa: SIM905

_LABELS = {
    "english": """
        Household consumption| NPISH| Government consumption| Gross fixed capital formation|
        Changes in inventories| Exports| Exports to the union| Exports to other countries| Imports| Import duties|
        Taxes on products| Subsidies on products| Trade margins| Transport margins| Output|
        Compensation of employees| Wages and salaries| Social contributions| Gross operating surplus|
        Net operating surplus| Consumption of fixed capital| Other taxes on production| Gross value added|
        Non-deductible VAT| Purchases by non-residents| Direct purchases abroad by residents| CIF/FOB adjustment|
        Total| Final consumption| Final demand| Total use| Total supply| Employment (persons)| Branch""",
    "french": """
        Consommation des ménages| ISBLSM| Administrations publiques| Formation brute de capital fixe|
        Variation des stocks| Exportations| Exportations vers l'union| Exportations hors union| Importations|
        Droits de douane| Impôts sur les produits| Subventions sur les produits| Marges commerciales|
        Marges de transport| Production| Rémunération des salariés| Salaires bruts| Cotisations sociales|
        Excédent brut d'exploitation| Excédent net d'exploitation| Consommation de capital fixe|
        Autres impôts sur la production| Valeur ajoutée brute| TVA non déductible| Achats des non-résidents|
        Achats des résidents à l'étranger| Correction CAF/FAB| Total| Consommation finale| Emplois finals|
        Total des emplois| Total des ressources| Emploi intérieur| Branche""",
    "german": """
        Konsumausgaben privater Haushalte| Private Organisationen ohne Erwerbszweck| Konsumausgaben des Staates|
        Bruttoanlageinvestitionen| Vorratsveränderungen| Exporte| Exporte in die Union| Exporte in Drittländer|
        Importe| Zölle| Gütersteuern| Gütersubventionen| Handelsspannen| Transportspannen| Produktionswert|
        Arbeitnehmerentgelt| Bruttolöhne und -gehälter| Sozialbeiträge| Bruttobetriebsüberschuss|
        Nettobetriebsüberschuss| Abschreibungen| Sonstige Produktionsabgaben| Bruttowertschöpfung|
        Nichtabziehbare Umsatzsteuer| Käufe Gebietsfremder im Inland| Käufe der Inländer im Ausland|
        cif/fob-Korrektur| Zusammen| Konsumausgaben| Letzte Verwendung| Gesamte Verwendung| Gesamtes Aufkommen|
        Erwerbstätige| Bereich""",
    "spanish": """
        Consumo de los hogares| Consumo de las ISFLSH| Consumo del gobierno| Formación bruta de capital fijo|
        Variación de existencias| Exportaciones| Exportaciones a la unión| Exportaciones a terceros países|
        Importaciones| Aranceles| Impuestos sobre los productos| Subvenciones a los productos|
        Márgenes de comercio| Márgenes de transporte| Producción| Remuneración de los asalariados|
        Sueldos y salarios| Cotizaciones sociales| Excedente bruto de explotación| Excedente neto de explotación|
        Consumo de capital fijo| Otros impuestos sobre la producción| Valor agregado bruto| IVA no deducible|
        Compras de no residentes| Compras de residentes en el exterior| Ajuste CIF/FOB| Total| Consumo final|
        Demanda final| Utilización total| Oferta total| Personal ocupado| Rama""",
    "russian": """
        Потребление домашних хозяйств| Некоммерческие организации| Государственное управление|
        Валовое накопление основного капитала| Изменение запасов| Экспорт| Экспорт в страны союза|
        Экспорт в прочие страны| Импорт| Таможенные пошлины| Налоги на продукты| Субсидии на продукты|
        Торговые наценки| Транспортные наценки| Выпуск| Оплата труда| Заработная плата| Отчисления|
        Валовая прибыль| Чистая прибыль| Потребление основного капитала| Другие налоги на производство|
        Валовая добавленная стоимость| НДС| Покупки нерезидентов| Покупки резидентов за рубежом|
        Корректировка СИФ/ФОБ| Итого| Конечное потребление| Конечное использование| Всего использование|
        Всего ресурсы| Численность занятых| Отрасль""",
    "chinese": """
        居民消费支出| 非营利机构消费| 政府消费支出| 固定资本形成总额| 存货变动| 出口| 货物出口|
        服务出口| 进口| 关税| 产品税| 产品补贴| 商业毛利| 运输费用| 总产出| 劳动者报酬|
        工资| 社会保险| 营业盈余总额| 营业盈余| 固定资产折旧| 生产税净额| 增加值合计| 增值税|
        非居民购买| 居民境外购买| CIF/FOB调整| 合计| 消费支出合计| 最终使用合计| 总使用|
        总供给| 就业人数| 部门""",
    "codes": """
        P3_S14| P3_S15| P3_S13| P51G| P52| P6| P6_B0| P6_D0| P7| D212| D21| D31| OTRADE| OTRANS| P1| D1| D11| D12|
        B2A3G| B2A3N| P51C| D29X39| B1G| D211| OP_NRES| OP_RES| CIF_FOB| TOTAL| P3| TFU| TU| TS_PP| EMP| Branch""",
}
LANGUAGES = {
    name: dict(zip(KEYS, (label.strip() for label in text.split("|")), strict=True)) for name, text in _LABELS.items()
}
LANGUAGES["made up"] = {key: f"Zo{key[::-1].replace('_', 'q')}ul" for key in KEYS}

# Names that read like roles, as real ones do.
AWKWARD_SECTORS = (
    "Crop production", "Land transport", "Public administration", "Investment funds", "Employment agencies",
    "Households as employers", "Export crops", "Tax advice", "Labour hire", "Personal services",
)  # fmt: skip
