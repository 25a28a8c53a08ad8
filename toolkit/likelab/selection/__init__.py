"""Model selection: which of these models describes the data better?"""
