<?xml version="1.0" encoding="UTF-8"?>
{# A gap is {marks:TYPE:answer~answer}, and an answer is "=" or "%0%", a value, and "#" with feedback. #}
{% macro gap(problem, question) %}
{{ "{" }}{{ question.steps[0] | int }}:
{%- if question.options is defined %}MULTICHOICE_V:
  {%- for option, fault in question.options.items() %}
    {{- "=" if option == question.value else "%0%" }}{{ option | in_gap }}
    {%- if option != question.value %}#{{ problem.fill(fault) | in_gap }}{% endif %}{{ "~" if not loop.last }}
  {%- endfor %}
{%- else %}NUMERICAL:
  {%- for value, margin, fault in question.rules() %}
    {{- "=" if fault is none else "%0%" }}{{ value | decimal }}:{{ margin | decimal }}
    {%- if fault %}#{{ problem.fill(fault) | in_gap }}{% endif %}~
  {%- endfor %}%0%*#{{ unknown_slip | in_gap }}
{%- endif %}}
{%- endmacro %}
<quiz>
{% for problems in questions | progress %}
{% set category = "%02d %s (%s)" | format(loop.index, problems[0].kind, problems[0].marks | marks) %}
<question type="category"><category><text>$course$/Quiz: {{ exam.title | replace("/", "//") }} ({{ exam.id }})/{{ category }}</text></category></question>
{% for problem in problems %}
<question type="cloze">
<name><text>{{ problem.kind }}, version {{ loop.index }} ({{ problem.lesson }}, seed {{ problem.seed }})</text></name>
<questiontext format="html"><text>{% filter forceescape %}
{{ problem | lms_statement("@@PLUGINFILE@@/figure.png") }}
{% if problem.questions.values() | selectattr("slips", "defined") | list %}
<p><em>{{ rounding }} Type a decimal number, with no unit.</em></p>
{% endif %}
{% for letter, label, question, _ in problem.parts %}
<p><strong>({{ letter }})</strong> {{ label | lms_inline }}</p>
<div>{{ gap(problem, question) }}</div>
{% endfor %}
{% endfilter %}</text>
{% if problem.has_figure %}
<file name="figure.png" path="/" encoding="base64">{{ problem.png | base64 }}</file>
{% endif %}
</questiontext>
<generalfeedback format="html"><text>{{ problem.working_and_answers | lms_blocks | forceescape }}</text></generalfeedback>
</question>
{% endfor %}
{% endfor %}
</quiz>
