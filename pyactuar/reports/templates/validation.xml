<?xml version="1.0" encoding="utf-8"?>
{% set empty = not report.ok and not disagreements %}
<testsuites>
<testsuite name="{{ report.title }}" timestamp="{{ report.created }}" tests="{{ report.comparisons | length + empty }}" failures="{{ disagreements | length + empty }}" errors="0" skipped="{{ report.comparisons | selectattr('verdict', 'eq', 'not run') | list | length }}">
<properties>
{% for name, version in report.versions.items() %}
<property name="{{ name }}" value="{{ version }}"/>
{% endfor %}
{% if report.seed is not none %}
<property name="seed" value="{{ report.seed }}"/>
{% endif %}
</properties>
{% if empty %}
<testcase classname="report" name="something ran"><failure message="{{ report.summary() }}"/></testcase>
{% endif %}
{% for row in report.comparisons %}
<testcase classname="{{ row.function }}" name="{{ loop.index }}: {{ row.call | truncate(200) }}">
{% if row.verdict == "disagrees" %}
<failure message="{{ row.note }}">Python: {{ row.call }}
R: {{ row.r_call }}</failure>
{% elif row.verdict == "not run" %}
<skipped message="{{ row.note }}"/>
{% endif %}
<system-out>{{ row.verdict }} ({{ row.source }}); error {{ row.error | size }}; tolerance {{ row.tolerance }}
Native gives: {{ row.native }}
R gives: {{ row.r }}
{{ row.warnings | join("\n") }}</system-out>
</testcase>
{% endfor %}
</testsuite>
</testsuites>
