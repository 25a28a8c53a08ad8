# %% [markdown]
# # 14. Your own likelihood
