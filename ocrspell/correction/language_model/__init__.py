"""Language models, P(text): n-grams of words and of characters, and a neural one in `llama`."""
