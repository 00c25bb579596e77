{# The order of elements is the schema's. Lengths are in EMU, 12,700 to the point. #}
{% macro fill(colour, opacity=1) %}
  {% set colour = colours.get(colour, colour) %}
  {% set tag = "srgbClr" if colour.startswith("#") else "schemeClr" %}
  {% if opacity %}
  <a:solidFill><a:{{ tag }} val="{{ colour.lstrip("#") }}">
    {% if opacity < 1 %}<a:alpha val="{{ (100000 * opacity) | int }}"/>{% endif %}
  </a:{{ tag }}></a:solidFill>
  {% else %}
  <a:noFill/>
  {% endif %}
{% endmacro %}
{% macro stroke(colour, opacity, points=1, dash="solid") %}
  <a:ln w="{{ (12700 * points) | int }}" cap="rnd">{{ fill(colour, opacity) }}
    <a:prstDash val="{{ {"solid": "solid", "dot": "sysDot", "dashdot": "dashDot"}.get(dash, "dash") }}"/><a:round/>
  </a:ln>
{% endmacro %}
{% macro paint(colour, opacity) %}<c:spPr>{{ fill(colour, opacity) }}<a:ln><a:noFill/></a:ln></c:spPr>{% endmacro %}
{% macro type(tag, colour=INK, bold=false) %}
  <a:{{ tag }} sz="{{ (100 * size) | int }}" b="{{ bold | int }}">{{ fill(colour) }}
    {% if font %}<a:latin typeface="{{ font }}"/>{% endif %}
  </a:{{ tag }}>
{% endmacro %}
{% macro style(body="") %}
  <c:txPr><a:bodyPr {{ body | safe }}/><a:p><a:pPr>{{ type("defRPr") }}</a:pPr><a:endParaRPr lang="en-GB"/></a:p></c:txPr>
{% endmacro %}
{% macro rich(lines, colour=INK, bold=false, body="") %}
  <c:tx><c:rich><a:bodyPr {{ body | safe }}/>
    {% for line in lines %}
    <a:p><a:r>{{ type("rPr", colour, bold) }}<a:t>{{ line | printable }}</a:t></a:r></a:p>
    {% endfor %}
  </c:rich></c:tx>
{% endmacro %}
{% macro title(lines, bold=false) %}
  <c:title>{{ rich(lines, bold=bold) }}<c:overlay val="0"/></c:title>
{% endmacro %}
{% macro layout(name) %}
  <c:layout>{% if name in places %}<c:manualLayout>
    {% if name == "plot" %}<c:layoutTarget val="inner"/>{% endif %}<c:xMode val="edge"/><c:yMode val="edge"/>
    {% for share in places[name] %}<c:{{ "xywh"[loop.index0] }} val="{{ "%.4f" % share }}"/>{% endfor %}
  </c:manualLayout>{% endif %}</c:layout>
{% endmacro %}
{% macro shows(value=0) %}
  <c:showLegendKey val="0"/><c:showVal val="{{ value }}"/><c:showCatName val="0"/>
  <c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>
{% endmacro %}
{% macro texts(source, values) %}
  <c:strRef><c:f>{{ source }}</c:f><c:strCache><c:ptCount val="{{ values | length }}"/>
    {% for value in values %}<c:pt idx="{{ loop.index0 }}"><c:v>{{ value }}</c:v></c:pt>{% endfor %}
  </c:strCache></c:strRef>
{% endmacro %}
{% macro numbers(source, values) %}
  <c:numRef><c:f>{{ source }}</c:f><c:numCache><c:formatCode>General</c:formatCode><c:ptCount val="{{ values | length }}"/>
    {% for value in values.tolist() %}{% if value is finite %}<c:pt idx="{{ loop.index0 }}"><c:v>{{ value }}</c:v></c:pt>{% endif %}{% endfor %}
  </c:numCache></c:numRef>
{% endmacro %}
{% macro marker(series, colour) %}
  {% set shape = series.symbol.split("-")[0] %}
  <c:marker>
    {% if series.kind == "dots" and series.opacity %}
    <c:symbol val="{{ shape if shape in ("diamond", "square", "triangle") else "circle" }}"/>
    <c:size val="{{ [series.size * size / 15, 3] | max | round | int }}"/>
    {% if series.symbol.endswith("open") %}<c:spPr><a:noFill/>{{ stroke(colour, 1, 1.5) }}</c:spPr>
    {% else %}{{ paint(colour, series.opacity) }}{% endif %}
    {% else %}
    <c:symbol val="none"/>
    {% endif %}
  </c:marker>
{% endmacro %}
{% macro draw(series, index, group) %}
  <c:ser>
    <c:idx val="{{ index }}"/><c:order val="{{ index }}"/>
    <c:tx>{{ texts(cells(index + 1, 0, 0), [series.name | printable]) }}</c:tx>
    {% if group == "line" %}
    <c:spPr>{{ stroke(series.colour, series.opacity if series.kind == "line" else 0, series.size * size / 14, series.dash) }}</c:spPr>
    {{ marker(series, series.colour) }}
    {% else %}
    {{ paint(series.colour, series.opacity) }}
    {% endif %}
    {% if group == "bar" %}<c:invertIfNegative val="0"/>{% endif %}
    {% for at in range(series.point_colours | length) if series.y[at] is finite %}
    {% set colour = series.point_colours[at] %}
    <c:dPt><c:idx val="{{ at }}"/>
      {% if group == "bar" %}<c:invertIfNegative val="0"/>
      {{ paint(colour, series.point_opacities[at] if series.point_opacities is defined else series.opacity) }}
      {% else %}{{ marker(series, colour) }}<c:spPr><a:ln><a:noFill/></a:ln></c:spPr>{% endif %}
    </c:dPt>
    {% endfor %}
    {% if series.labels %}
    <c:dLbls>
      {% for at, (text, side) in series.labels | dictsort %}
      {% set is_risk = series.colour == RISK and series.kind != "bars" %}
      <c:dLbl><c:idx val="{{ at }}"/>
        {{ rich([text], RISK if is_risk else INK, is_risk or at in chart.x.bold, 'wrap="none"') }}
        {% if group == "bar" %}<c:dLblPos val="{{ "ctr" if is_stacked else "outEnd" }}"/>
        {% else %}<c:dLblPos val="{{ {"above": "t", "below": "b", "left": "l", "right": "r"}.get(side, "ctr") }}"/>{% endif %}
        {{ shows(value=1) }}
      </c:dLbl>
      {% endfor %}
      {{ shows() }}
    </c:dLbls>
    {% endif %}
    <c:cat>{{ texts(cells(0), categories) }}</c:cat>
    <c:val>{{ numbers(cells(index + 1), series.y) }}</c:val>
    {% if group == "line" %}<c:smooth val="0"/>{% endif %}
  </c:ser>
{% endmacro -%}
<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
  <c:roundedCorners val="0"/>
  <c:chart>
    {% if not font %}{{ title([chart.title], bold=true) }}{% endif %}
    <c:autoTitleDeleted val="{{ 1 if font else 0 }}"/>
    <c:plotArea>
      {{ layout("plot") }}
      {% for group in groups | unique %}
      <c:{{ group }}Chart>
        {% if group == "bar" %}<c:barDir val="{{ "bar" if chart.is_horizontal else "col" }}"/>{% endif %}
        <c:grouping val="{{ {"area": "stacked", "line": "standard"}.get(group, "stacked" if is_stacked else "clustered") }}"/>
        <c:varyColors val="0"/>
        {% for series in columns %}{% if groups[loop.index0] == group %}{{ draw(series, loop.index0, group) }}{% endif %}{% endfor %}
        {% if group == "bar" %}
        <c:gapWidth val="{{ 0 if chart.recessions or categories | length > 40 else 40 }}"/>
        <c:overlap val="{{ 100 if is_stacked or chart.recessions else 0 }}"/>
        {% elif group == "line" %}
        <c:marker val="1"/>
        {% endif %}
        <c:axId val="1"/><c:axId val="2"/>
      </c:{{ group }}Chart>
      {% endfor %}
      <c:catAx>
        <c:axId val="1"/>
        <c:scaling><c:orientation val="{{ "maxMin" if chart.is_horizontal else "minMax" }}"/></c:scaling>
        <c:delete val="0"/><c:axPos val="{{ "l" if chart.is_horizontal else "b" }}"/>
        {# A blank line keeps the title clear of labels that are not the axis's own. #}
        {% if chart.x.title %}{{ title(["\u00a0"] * has_own_ticks + [chart.x.title]) }}{% endif %}
        <c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="{{ "none" if has_own_ticks else "low" }}"/>
        <c:spPr>{{ stroke(GREY, 1) }}</c:spPr>{{ style('rot="0" vert="horz"') }}
        <c:crossAx val="2"/><c:crosses val="autoZero"/><c:auto val="0"/><c:lblOffset val="100"/><c:tickLblSkip val="1"/>
        <c:noMultiLvlLbl val="1"/>
      </c:catAx>
      <c:valAx>
        <c:axId val="2"/>
        <c:scaling><c:orientation val="minMax"/><c:max val="{{ scale[1] }}"/><c:min val="{{ scale[0] }}"/></c:scaling>
        <c:delete val="0"/><c:axPos val="{{ "b" if chart.is_horizontal else "l" }}"/>
        <c:majorGridlines><c:spPr>{{ stroke(GREY, 0.35, 0.5) }}</c:spPr></c:majorGridlines>
        {% if chart.y.title %}{{ title([chart.y.title]) }}{% endif %}
        <c:numFmt formatCode="{{ number_format }}" sourceLinked="0"/>
        <c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>
        <c:spPr><a:ln><a:noFill/></a:ln></c:spPr>{{ style() }}
        <c:crossAx val="1"/><c:crosses val="{{ "max" if chart.is_horizontal else "autoZero" }}"/>
        <c:crossBetween val="between"/><c:majorUnit val="{{ scale[2] }}"/>
      </c:valAx>
      <c:spPr><a:noFill/></c:spPr>
    </c:plotArea>
    {% if chart.has_legend and columns | selectattr("in_legend") | list %}
    <c:legend>
      <c:legendPos val="t"/>
      {% for series in columns %}
      {% if not series.in_legend %}<c:legendEntry><c:idx val="{{ loop.index0 }}"/><c:delete val="1"/></c:legendEntry>{% endif %}
      {% endfor %}
      {{ layout("legend") }}<c:overlay val="0"/>{{ style() }}
    </c:legend>
    {% endif %}
    <c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/>
  </c:chart>
  {{ paint("#FFFFFF", 0 if font else 1) }}{{ style() }}
</c:chartSpace>
