"""What a poll is made of: texts, a story, money, own questions, links and a panel."""
