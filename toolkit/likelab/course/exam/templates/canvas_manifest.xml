<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="{{ exam.id }}_manifest" xmlns="http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1">
<metadata><schema>IMS Content</schema><schemaversion>1.1.3</schemaversion></metadata>
<organizations/>
<resources>
<resource identifier="{{ exam.id }}" type="imsqti_xmlv1p2">
<file href="{{ exam.id }}/{{ exam.id }}.xml"/><dependency identifierref="{{ exam.id }}_settings"/>
</resource>
<resource identifier="{{ exam.id }}_settings" type="associatedcontent/imscc_xmlv1p1/learning-application-resource" href="{{ exam.id }}/assessment_meta.xml">
<file href="{{ exam.id }}/assessment_meta.xml"/>
</resource>
{% for name in figures %}
<resource identifier="{{ exam.id }}_figure_{{ loop.index }}" type="webcontent" href="{{ exam.id }}-images/{{ name }}"><file href="{{ exam.id }}-images/{{ name }}"/></resource>
{% endfor %}
</resources>
</manifest>
