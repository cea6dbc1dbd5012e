Copies its input until a zero byte or the end
,[.,]
