"""What a row is: a person, a group of people, or a table of counts."""
