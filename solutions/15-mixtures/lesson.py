# %% [markdown]
# # 15. Mixtures
