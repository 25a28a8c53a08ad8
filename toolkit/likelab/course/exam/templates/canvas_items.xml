<?xml version="1.0" encoding="UTF-8"?>
{% macro field(label, entry) %}<qtimetadatafield><fieldlabel>{{ label }}</fieldlabel><fieldentry>{{ entry }}</fieldentry></qtimetadatafield>{% endmacro %}
{% macro html() %}<material><mattext texttype="text/html">{{ caller() | forceescape }}</mattext></material>{% endmacro %}
{% macro right() %}<respcondition continue="No"><conditionvar>{{ caller() }}</conditionvar><setvar action="Set" varname="SCORE">100</setvar></respcondition>{% endmacro %}
{% macro item(id, problem, place, scale, image) %}
{% set letter, label, question, marks = problem.parts[place] %}
{% set options = question.options | default({}) %}
<item ident="{{ id }}" title="{{ problem.kind }} ({{ letter }})">
<itemmetadata><qtimetadata>
{{ field("question_type", "multiple_choice_question" if options else "numerical_question") }}
{{ field("points_possible", marks | sum | show) }}
</qtimetadata></itemmetadata>
<presentation>
{% call html() %}
{{ problem | lms_statement(image) }}
{% for earlier in problem.parts[:place] %}
<p>({{ earlier.letter }}) {{ earlier.label | lms_inline }}</p>
{% endfor %}
<p>{% if place %}<strong>Answer only this part, for the numbers above:</strong> ({{ letter }}) {% endif %}{{ label | lms_inline }}</p>
{% if scale > 1 %}
<p><strong>Multiply your answer by {{ scale }} before you type it.</strong></p>
{% endif %}
{% endcall %}
{% if options %}
<response_lid ident="response1" rcardinality="Single"><render_choice>
{% for option in options %}
<response_label ident="{{ loop.index }}"><material><mattext texttype="text/plain">{{ option }}</mattext></material></response_label>
{% endfor %}
</render_choice></response_lid>
{% else %}
<response_str ident="response1" rcardinality="Single"><render_fib fibtype="Decimal"><response_label ident="answer1"/></render_fib></response_str>
{% endif %}
</presentation>
<resprocessing>
<outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
<respcondition continue="Yes"><conditionvar><other/></conditionvar><displayfeedback feedbacktype="Response" linkrefid="general_fb"/></respcondition>
{% if options %}
{% call right() %}<varequal respident="response1">{{ (options | list).index(question.value) + 1 }}</varequal>{% endcall %}
{% else %}
{# Canvas gives full marks for every range that is listed, so the slips are only in the feedback. #}
{% for low, high in question | canvas_ranges(scale) %}
{% call right() %}<vargte respident="response1">{{ low | decimal }}</vargte><varlte respident="response1">{{ high | decimal }}</varlte>{% endcall %}
{% endfor %}
{% endif %}
</resprocessing>
<itemfeedback ident="general_fb"><flow_mat>{% call html() %}
{{ problem.working_and_answers | lms_blocks }}
{% for fault, value in (question.slips | default({})).items() %}
<p>If you found {{ value | show }}: {{ problem.fill(fault) }}</p>
{% endfor %}
{% for option, fault in options.items() if option != question.value %}
<p>If you chose “{{ option }}”: {{ problem.fill(fault) }}</p>
{% endfor %}
{% endcall %}</flow_mat></itemfeedback>
</item>
{% endmacro %}
<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
<assessment ident="{{ exam.id }}" title="{{ exam.title }}">
<qtimetadata>{{ field("qmd_timelimit", exam.minutes) }}{{ field("cc_maxattempts", 1) }}</qtimetadata>
<section ident="root_section">
{% for problems in questions | progress %}
{% set number = loop.index %}
{# An item holds one answer, so each part is a group, from which Canvas draws one version. #}
{% for letter, _, question, marks in problems[0].parts %}
{% set group, place, scale = exam.id ~ "_" ~ number ~ letter, loop.index0, canvas_scale(problems, loop.index0) %}
<section ident="{{ group }}" title="{{ number }}{{ letter }} {{ problems[0].kind }}">
<selection_ordering><selection><selection_number>1</selection_number>
<selection_extension><points_per_item>{{ marks | sum | show }}</points_per_item></selection_extension>
</selection></selection_ordering>
{% for problem in problems %}
{{ item(group ~ "_" ~ loop.index, problem, place, scale, "%24IMS-CC-FILEBASE%24/" ~ exam.id ~ "-images/figure-" ~ loop.index ~ "-" ~ number ~ ".png") }}
{% endfor %}
</section>
{% endfor %}
{% endfor %}
</section>
</assessment>
</questestinterop>
