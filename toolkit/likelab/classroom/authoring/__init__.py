"""From the sources in solutions/ to students' notebooks and a course folder."""
