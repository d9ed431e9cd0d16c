"""Reading and writing the files that people keep: scenarios, logs and parts lists."""
