"""The large arrays of a database, each in a form that is smaller than all of its cells."""
