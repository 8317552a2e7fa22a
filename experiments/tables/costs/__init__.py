"""Tables that hold costs."""
