<?xml version="1.0" encoding="UTF-8"?>
<quiz identifier="{{ exam.id }}" xmlns="http://canvas.instructure.com/xsd/cccv1p0">
<title>{{ exam.title }}</title>
<description>Each question has its own numbers, even where the story is the same. {{ rounding }} Type a decimal number, with no unit.</description>
<quiz_type>assignment</quiz_type>
<points_possible>{{ exam.marks | show }}</points_possible>
<time_limit>{{ exam.minutes }}</time_limit>
<allowed_attempts>1</allowed_attempts>
<shuffle_answers>false</shuffle_answers>
{# The feedback holds worked solutions, which must not reach those who sit the quiz later. #}
<hide_results>always</hide_results>
<available>false</available>
</quiz>
