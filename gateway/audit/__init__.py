"""The record afterwards: judged against the procedure, searched, counted, exported and proved unaltered."""
