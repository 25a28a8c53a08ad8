# %% [markdown]
# # 13. Functions of parameters
