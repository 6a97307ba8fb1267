"""Type inference: columns of text become numbers, dates, yes/no, lists or categories."""
