# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 12. Your own data
#
# Until now the data came ready to use, and each lesson told you which method to apply. Real work starts with a file and a person who wants a number. Here are three such people, each with real data.
#
# - An insurer has eleven years of Danish fire losses. **How often will one fire cost more than 100 million kroner?**
# - A retirement community has its residents' records. **What is the chance that a resident aged 75 lives to 90?**
# - An ecologist has tested small river animals in salty water. **How much salt can 95% of the species survive?**
#
# We will take each from the file to an answer that we could defend. Then you will do the same in a project of your own.
#
# **Time.** About 110 minutes, with a break marked after 55. The exercises, practice and project are extra.
#
# **Goals.** You will learn to
#
# - read a file, and check that it was read as you meant;
# - turn the way the data were collected into the right likelihood;
# - decide what to do when no model fits, and when several fit;
# - report an answer with its interval, and with its dependence on the model.

# %%
import io

import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## Five steps
#
# All three analyses take the same five steps.
#
# 1. **Read** the file, and check what was read.
# 2. **Ask how the data were collected.** Which values are only bounds? Which units could never have appeared?
# 3. **Fit** a short list of plausible families, and rank them.
# 4. **Check** the fit. A ranking always has a winner, even among bad models.
# 5. **Answer the question** under every model that is not rejected.
#
# The second step matters most, and no program can do it for you. It decides the likelihood. The way in which the data were collected is called the **design**. Suppose that a unit is known to lie between $x_L$ and $x_U$, and would have been recorded only if it exceeded its truncation point $t$. As in lesson 4, it contributes the probability of what we saw, given that we saw it at all:
#
# $$
# \ell(\theta) = \sum_{\text{exact}} \log\frac{f(x)}{S(t)} + \sum_{\text{others}} \log\frac{S(x_L) - S(x_U)}{S(t)} .
# $$
#
# Here $f$ and $S$ are the density and survival function of the model, with parameters $\theta$. An exact value has $x_L = x_U = x$. A right-censored unit has $x_U = \infty$, so that $S(x_U) = 0$. Without truncation, $S(t) = 1$.
#
# ## Reading a file
#
# `ll.read_sample` takes the path of a CSV, TSV or Excel file. To try it, we give it a few made-up lines as a European spreadsheet might save them, with a title, semicolons and decimal commas. `io.StringIO` makes text behave like a file.

# %%
text = """Pump trial
hours;status
812,5;1
1.240,0;0
96,5;1"""
try:
    ll.read_sample(io.StringIO(text))
except ll.DataError as error:
    print(error)

# %% [markdown]
# The function works out the semicolons and commas, but it cannot know what a status of 1 means. A wrong guess would swap failures with survivors, and every later number would be wrong without looking wrong. So it stops and names two options. Use `event="status"` if 1 means a failure, and `censored="status"` if 1 means that the unit was still working. Suppose that the trial's notes say that 1 is a failure.

# %%
pumps = ll.read_sample(io.StringIO(text), event="status")

# %% [markdown]
# Always check this summary. Is the number of rows right? Did the right column become the values? Was anything left out that you need?
#
# ## Fire losses: when no model fits
#
# The Danish file lists fire losses from 1980 to 1990, in millions of kroner at 1985 prices. Only losses of at least 1 million were recorded. Nothing in the file says so: we know it from the description of the data, and we must tell the toolkit.

# %%
fires = ll.read_sample(ll.datasets.path("danish_fire"), left_truncation=1)

# %% [markdown]
# `ll.analyse` carries out steps 3 and 4 with the tools of earlier lessons. It ranks the families by AIC, and `delta` is each AIC minus the lowest. It tests each fit by a parametric bootstrap, as in lesson 5. It compares each model that passes with the best one, by the likelihood ratio (LR) test of lesson 7 if they are nested. If not, it uses **Vuong's test**, which asks whether their difference of AICs is large compared with its standard error. Below the table it gives its conclusion in words, with three percentiles.

# %%
all_fires = ll.analyse(fires, ["exponential", "lognormal", "loglogistic", "pareto"])
all_fires

# %% [markdown]
# The log-logistic has the lowest AIC, but it is rejected like all the others. AIC alone would not have told us that. The sign `<=` says that no resample was as far from its model as the data are. The bootstrap stops once the verdict is clear, so these p-values do not show which model is worst. With no model to trust, the percentiles come straight from the data. They describe ordinary fires, and do not answer our question.
#
# A p-value does not say where a model fails or by how much, so we plot the difference between the data and each model.

# %% name="gaps" alt="The empirical minus the fitted distribution function for three models. All dip below zero near a loss of 1.3, rise above it near 2, and are close to zero beyond 20."
ax = plots.difference(all_fires.fits[:3])
ax.set_xlabel("loss in million kroner")
plt.show()

# %% [markdown]
# The three models go wrong in the same way. Each curve falls and then climbs: the data have too few losses just above 1 million, and too many between about 1.3 and 2 million. The gap is never more than 0.04, but 2,167 observations are enough to detect it.
#
# The models are wrong about the small fires, and our question is about the largest. But small fires are most of the sample, so they decide the estimates. We can prevent this by raising the truncation point to a **threshold** $t$, and modelling only the losses above it.
#
# ### A model for the tail
#
# Far to the right, the Pareto and log-logistic survival functions both fall like a power of $x$. So we try the simplest such model, a **power law** with shape $\gamma$. For $x > t$, its corrected survival function and density are
#
# $$
# 1 - F^*(x) = \left(\frac{t}{x}\right)^{\gamma}, \qquad
# f^*(x) = \frac{\gamma}{x}\left(\frac{t}{x}\right)^{\gamma}.
# $$
#
# If $k$ losses exceed $t$, their log-likelihood is
#
# $$
# \ell(\gamma) = k\log\gamma - \gamma\sum_{i=1}^k \log\frac{x_i}{t} - \sum_{i=1}^k \log x_i .
# $$
#
# The last term does not involve $\gamma$. The rest is the exponential log-likelihood of lesson 1, with rate $\gamma$ and data $\log(x_i/t)$. We can therefore copy the estimate and its standard error:
#
# $$
# \hat\gamma = \frac{k}{\sum_i \log(x_i/t)}, \qquad
# \operatorname{se}(\hat\gamma) = \frac{\hat\gamma}{\sqrt k}.
# $$
#
# Losses above $t$ came at a rate of $k/11$ a year, and a share $(t/100)^{\gamma}$ of them exceed 100. The product is the yearly rate that we want. One divided by this rate is the average time between such fires, called the **return period**.

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("1.3", "0.04")
assert all(str(pvalue).startswith("<=") for pvalue in all_fires.table["KS p"])
assert all_fires.none_fits and all_fires.best.label == "loglogistic"
gaps = [ll.ks_test(fit, method="known").statistic for fit in all_fires.fits[:3]]
assert 0.02 < max(gaps) < 0.04
quoted("2,167", fires.n)
assert set(ll.datasets.table("danish_fire")["date"].str[:4]) == set(map(str, range(1980, 1991)))

# %%
large = fires.values[fires.values > 10]
k = len(large)
shape = k / np.sum(np.log(large / 10))
period = 1 / (k / 11 * (10 / 100) ** shape)
print(f"k = {k}, shape {shape:.3f} (se {shape / np.sqrt(k):.3f}), once in {period:.1f} years")

# %% [markdown]
# The toolkit gives the same from an exponential fit to the logarithms. It adds a test of fit, and a profile interval for the share above 100.

# %%
tail = ll.fit(np.log(large / 10), "exponential")
shares = np.array(tail.survival_interval(np.log(100 / 10)))
print(f"shape {1 / tail.params['scale']:.3f}, KS p = {ll.ks_test(tail, seed=1).pvalue:.2f}")
print("return period between {1:.1f} and {0:.1f} years".format(*(11 / k / shares)))

# %% [markdown]
# The p-value is above 0.05, so the power law is not rejected. The interval treats the rate $k/11$ as known, which is reasonable here: its relative error is about $1/\sqrt k$, a tenth, and far smaller than that of the share. But why a threshold of 10?
#
# **Predict.** On logarithmic axes a power law is a straight line with slope $-\gamma$. As you raise the threshold, what will happen to the standard error of $\hat\gamma$? Will a line fitted from $t = 1$ pass above or below the largest losses?

# %% name="threshold" tries=[{"threshold": 1}, {"threshold": 10}, {"threshold": 30}]
widgets.threshold_explorer(fires, years=11, level=100)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# From $t = 1$ the line is not steep enough. It passes above the large losses, and predicts a fire of 100 million every 1.7 years. Its standard error is small, but its shape is wrong for the tail. A higher threshold reduces this bias but raises the standard error: at $t = 30$ only 15 losses remain.
#
# </details>

# %% [markdown]
# From $t = 2$ upward the return period varies between 2.5 and 5.6 years. All these values lie inside our interval, so the choice of 10 matters less than the sampling error. But we looked at the data before we chose it, so the p-value is somewhat too high.
#
# The power law is also a choice. Let us ask the two-parameter families the same question, and also about a loss ten times as large.


# %% tags=["author"]
def return_period(t):
    x = fires.values[fires.values > t]
    return 11 / len(x) * (100 / t) ** (len(x) / np.log(x / t).sum())


quoted("1.7", return_period(1))
quoted("15", np.sum(fires.values > 30))
periods = [return_period(t) for t in (2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30)]
quoted("2.5", min(periods))
quoted("5.6", max(periods))
assert ll.ks_test(tail, seed=1).pvalue > 0.05

# %%
tail_fires = ll.analyse(fires.truncate(10), ["lognormal", "loglogistic", "pareto"], percentiles=[])
print(tail_fires.verdict)
print(f"{'power law':12} 100: {period:4.1f} years   1000: {period * 10**shape:4.0f} years")
for fit in tail_fires.fits:
    waits = 11 / k * fit.sf(10) / fit.sf(np.array([100, 1000]))
    print(f"{fit.label:12} 100: {waits[0]:4.1f} years   1000: {waits[1]:4.0f} years")

# %% [markdown]
# At 100 million, where we have seen three fires, the models roughly agree. At 1,000 million they differ by a factor of about 5, and the data cannot tell us which is right. The largest loss on record is 263 million. Beyond that, the answer comes from the assumption.
#
# > **Break.** This is a good place to stop. About 55 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Channing House: when the design decides
#
# Channing House is a retirement community in California. The file gives each resident's age in months on entering the study and on leaving it, and whether they left by dying.

# %% tags=["author"]
far = [11 / k * fit.sf(10) / fit.sf(1000) for fit in tail_fires.fits] + [period * 10**shape]
quoted("5", max(far) / min(far))
quoted("263", fires.values.max())
assert np.sum(fires.values > 100) == 3 and len(tail_fires.tied_with_best) == 2

# %%
residents = ll.read_sample(ll.datasets.path("channing_house"))
residents

# %% [markdown]
# `ll.read_sample` has recognised two things from the column names. Residents who were alive when last seen are right-censored. And each resident has a truncation point of their own: someone who moved in at 80 had to live to 80 to be in the file. This is called **late entry**. With entry age $t_i$ and exit age $x_i$, our log-likelihood becomes
#
# $$
# \ell(\theta) = \sum_{\text{deaths}} \log f(x_i) + \sum_{\text{survivors}} \log S(x_i) - \sum_{\text{all}} \log S(t_i).
# $$
#
# For the Weibull, $\log S(x) = -(x/\beta)^\gamma$. Since $f = hS$, a death adds the logarithm of the hazard $h(x) = (\gamma/\beta)(x/\beta)^{\gamma-1}$ to what a survivor would contribute.

# %%
entry, age, died = residents.left_truncation, residents.lower, residents.exact
weibull = ll.fit(residents, "weibull")
gamma, beta = weibull.params["shape"], weibull.params["scale"]
log_hazard = np.log(gamma / beta) + (gamma - 1) * np.log(age / beta)
by_hand = np.sum(died * log_hazard - (age / beta) ** gamma + (entry / beta) ** gamma)
print(f"log-likelihood {by_hand:.4f} by hand, {weibull.loglik:.4f} from the fit")

# %%
lifetimes = ll.analyse(residents, ["exponential", "weibull", "lognormal", "normal"], percentiles=[])
lifetimes

# %% [markdown]
# The exponential is rejected, as it should be, because it says that people do not age. The other three are not rejected. (The ages are so far from zero that a normal model is possible too.) Their AICs differ by more than 2, but Vuong's test allows for the sampling error of those differences, and it cannot tell them apart. Does that matter? Our question asks for $S(1080)/S(900)$, the chance of reaching 90 years given 75. We compute it under each, and under a Weibull fit that forgets the entry ages.

# %%
careless = ll.fit(ll.Sample(age, censored=~died), "weibull")
models = {fit.label: fit for fit in lifetimes.fits[:3]}
models |= {"Kaplan-Meier": ll.empirical(residents), "no entry ages": careless}
for name, model in models.items():
    print(f"{name:14} {model.sf(1080) / model.sf(900):.3f}")

# %% name="residents" alt="Survival from age 75. The Kaplan-Meier staircase and the Weibull curve fall together to about a third at age 90. The curve that ignores entry ages lies well above them."
months = np.arange(900, 1201)
fig, ax = plt.subplots()
for name, style in ("Kaplan-Meier", "k-"), ("weibull", "-"), ("no entry ages", "--"):
    ax.plot(months / 12, models[name].sf(months) / models[name].sf(900), style, label=name)
ax.set(xlabel="age in years", ylabel="chance of survival from age 75")
ax.legend()
plt.show()

# %% [markdown]
# The three families agree to within 0.01, and the Kaplan-Meier estimate, which assumes no family, agrees with them. (In it, a resident is at risk only after entry.) Forgetting the entry ages raises the answer from 0.339 to 0.455. It counts the years before entry as years of observed survival, although nobody who died in those years could be in the file. That one mistake changes the answer over ten times as much as the choice of family does. No ranking would show it, because every family would make the same mistake.
#
# For an interval we can bootstrap. `ll.resample` draws new residents from the fit, with the same entry ages and the same kind of censoring, and we refit each set. The middle 95% of the refitted answers is the interval.

# %% tags=["author"]
chances = {name: model.sf(1080) / model.sf(900) for name, model in models.items()}
three = [chances[name] for name in ("weibull", "lognormal", "normal")]
given("0.01", "0.05")
assert np.ptp(three) < 0.01 and chances["no entry ages"] - chances["weibull"] > 10 * np.ptp(three)
quoted("0.34", chances["weibull"])
quoted("0.339", chances["weibull"])
quoted("0.455", chances["no entry ages"])
assert lifetimes["exponential"].rejected and len(lifetimes.tied_with_best) == 2

# %%
new_residents = ll.resample(weibull, 999, 1)  # 999 sets, from the seed 1
refits = weibull.refit(new_residents).params
reach_90 = np.exp(
    (900 / refits["scale"]) ** refits["shape"] - (1080 / refits["scale"]) ** refits["shape"]
)
print("95% interval {:.2f} to {:.2f}".format(*np.quantile(reach_90, [0.025, 0.975])))

# %% [markdown]
# We have put men and women together, so this is an answer for the community's mix of the two. To read only some rows of a file, add an option such as `where={"sex": "female"}`. The exercises use it to ask whether the two groups differ.
#
# ## Salinity: when several models fit
#
# Salinity is the amount of salt in water, measured here by electrical conductivity in mS/cm. Each row of the last file gives a lower and an upper bound for the highest salinity that one kind of animal survives. Equal bounds are an exact value. Many kinds survived the saltiest water that they were given, so their upper bound is infinite.

# %%
salinity = ll.read_sample(ll.datasets.path("salinity"))
tolerances = ll.analyse(salinity, ["weibull", "gamma", "lognormal", "loglogistic"], percentiles=50)
tolerances

# %% [markdown]
# The likelihood has no difficulty with intervals, so we have a ranking, and it is very close. The test of fit is the Cramér-von Mises test, adapted to intervals. Its bootstrap must imitate the study. The file does not say at which salinities each kind would have been tested, so the toolkit estimates that from the bounds. Vuong's test finds the gamma closer to the truth than the log-logistic, and cannot tell the other three apart. But the test of fit rejects no family, so we keep all four.
#
# We also compare the fits with **Turnbull's estimate**, which extends Kaplan-Meier to intervals.

# %% name="salinity" alt="Turnbull's estimate for the salinity data as a coarse staircase, with four fitted distribution functions running close together through it."
ax = plots.cdf(tolerances.fits)
ax.set_xlabel("salinity in mS/cm")
plt.show()

# %% [markdown]
# The curves stay closer to each other than to the staircase. They follow it up to about 35. Beyond that it is flat and then steep, but only a few observations reach so far, and our question lies at the other end. The salinity that 95% of species survive is the 5% quantile. The lowest upper bound in the file is 12.6, so we are at the very edge of the data.
#
# **Predict.** The four models nearly agree on the median. Will they agree as well on the 5% quantile? On the 0.1% quantile? Which family will be the most cautious?

# %% name="quantile" tries=[{"share": 0.05}, {"share": 0.001}]
widgets.quantile_explorer(salinity, name="salinity")

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# At 5% the estimates run from 11.7 to 13.1, a smaller spread than any one interval. Sampling error is then the main uncertainty. At 0.1% the highest estimate is 2.4 times the lowest, and the Weibull and lognormal intervals hardly overlap. Each interval assumes its own family, so none of them includes the uncertainty about the family. The Weibull gives the lowest, and so the most cautious, limit.
#
# </details>

# %%
for fit in tolerances.fits:
    lower, upper = fit.quantile_interval(0.05)
    print(f"{fit.label:12} {fit.quantile(0.05):.1f}  ({lower:.1f} to {upper:.1f})")

# %% tags=["author"]
assert (
    not any(model.rejected for model in tolerances.models) and len(tolerances.tied_with_best) == 2
)
given("0.1%")
fifth = [fit.quantile(0.05) for fit in tolerances.fits]
quoted("11.7", min(fifth))
quoted("13.1", max(fifth))
assert np.ptp(fifth) < min(np.ptp(fit.quantile_interval(0.05)) for fit in tolerances.fits)
rare = {fit.label: fit.quantile(0.001) for fit in tolerances.fits}
quoted("2.4", max(rare.values()) / min(rare.values()))
assert min(rare, key=rare.get) == "weibull"
top = tolerances["weibull"].fit.quantile_interval(0.001)[1]
assert np.isclose(top, tolerances["lognormal"].fit.quantile_interval(0.001)[0], rtol=0.02)
quoted("12.6", salinity.upper.min())

# %% [markdown]
# ## The workbench
#
# The workbench runs these steps on a file of your own. Find some measurements that interest you: waiting times, rainfall, file sizes, the lives of batteries. Save them with one row for each unit, in any of these forms.
#
# | your data | columns |
# |---|---|
# | exact values | one column, with any name |
# | some right-censored | `time, event` with 1 for a failure, or write `12+` |
# | bounds, or classes | `lower, upper`, and `count` if rows repeat |
# | late entry | add a column `entry` |
#
# Upload the file below, or put it in this notebook's folder and type its name. If the workbench asks a question, press the button beside the right reading. It writes that choice under *Options*, in the form that `ll.read_sample` takes. You can type there too, such as `left_truncation=1` for a common truncation point, and press Enter. Each new file starts with no options. On the reading pages of the website, which cannot read your files, the workbench shows some of the course's data instead.
#
# **Predict.** Before you look, write down how your data were collected, which family you expect to win, and why. Will your sample be large enough to tell it from the second best?

# %% tries=[]
widgets.workbench()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# That depends on your data, but here is a guide. It takes 80 to 100 observations to tell a lognormal from a Weibull reliably, and 100 are often too few to tell a gamma from a Weibull.
#
# </details>

# %% [markdown]
# The result opens with an answer. Before you believe it, check how the data were read, and then the figure. In a small sample, several models will not be rejected. In a very large one, all may be rejected for errors that are too small to matter. The tests also assume independent units from one distribution, so think about trends over time and about groups that are mixed together.
#
# Outside a notebook, `likelab fit mydata.csv --report report.html` runs the same analysis and saves it as a page that you can print or send to someone.
#
# ## Back to the question
#
# A good answer states the design, the model, the check, the interval and what would change it.
#
# **Fires.** No family that we tried fits all the losses. Above 10 million a power law is not rejected, and it puts a loss over 100 million at once in 4.2 years, with a 95% interval of 2.2 to 8.7. Three rival families give 5 to 6 years. All this is at 1985 prices, and assumes that future fires resemble those of the 1980s.
#
# **Residents.** Allowing for late entry and censoring, a resident aged 75 has a chance of 0.34 of reaching 90, with an interval of 0.28 to 0.40. We used the Weibull, which has the lowest AIC and is not rejected. Its rivals give the same answer.
#
# **Salt.** None of the four families is rejected, and they give similar answers. Since the limit is meant to protect, we report the most cautious, the Weibull: 11.7 mS/cm, with an interval of 8.6 to 14.7.
#
# ## Summary
#
# - Check what was read. A file rarely says how it was truncated, or what its codes mean.
# - Get the design right before you choose a family. A wrong likelihood makes every model wrong.
# - AIC ranks models, and a test of fit checks them. You need both, and a plot.
# - If no model fits, find where they fail and whether your question lies there.
# - If several fit, answer under each. Their spread is an uncertainty that no single interval includes, and it grows in the tails.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Step 3 fitted every model with one function. Run `ll.fit??` once more, and find the design of each study in its sum: the truncation of the fires, the late entry and censoring of the residents, and the intervals of the salinity data.
#
# $$
# \ell(\theta) = \sum_{\text{exact}} \log\frac{f(x)}{S(t)} + \sum_{\text{others}} \log\frac{S(x_L) - S(x_U)}{S(t)}
# $$

# %% [markdown]
# ## Your project
#
# Now make an analysis of your own. There is no single right answer. Allow three to four hours.
#
# **1. Choose data.** Use measurements that you collect or find, with 30 or more units if you can, and say where they come from. Or use one of these sets, with `ll.datasets.load(name)`.
#
# | name | the data | a possible question | take care with |
# |---|---|---|---|
# | `"yarn"` | cycles until 100 threads broke | After how many cycles have 1% broken? | the families disagree in the tail |
# | `"leukaemia_6mp"` | weeks in remission of 21 patients | What share is still in remission after a year? | censoring, and a time beyond the data |
# | `"aircondit"` | 12 intervals between failures | How likely is a failure within 10 hours? | a very small sample |
# | `"aids_transfusion"` | years from infection to AIDS | What can these data say about the median? | truncation on the right; this is the hardest |
#
# **2. Ask one question** whose answer is a number, and say who would want to know it. Write down the question and a short list of families before you fit anything.
#
# **3. Follow the five steps** from the start of this lesson.
#
# **4. Write a report** of 300 to 500 words, with one or two figures, for a reader who knows some statistics but has not seen your data. The three answers in "Back to the question" show the style. Hand it in as the project at the end of the [exercises](exercises.ipynb).
#
# Use this rubric to check your report. Each row is worth 2 marks, or 1 if it is only partly met.
#
# | part | for 2 marks, the report |
# |---|---|
# | Question and data | asks one question with a number for its answer, and gives the source, unit and size of the data |
# | Design | says how the data were collected, and uses a likelihood that allows for any censoring, truncation or grouping |
# | Models and checks | ranks at least three plausible families, and correctly reads a plot and a valid test of fit (or says why no test applies) |
# | Answer | gives the estimate with an interval, under every model that is not rejected |
# | Limits | says what the answer assumes and what would change it, and does not claim that a model is true |
#
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(12)

# %% [markdown]
# Before the project, try the [exercises](exercises.ipynb). They give you one more file to take from start to finish.
#
# ## References
#
# - Embrechts, P., Klüppelberg, C. and Mikosch, T. (1997). The source of the Danish losses, collected at Copenhagen Reinsurance. We take them from the R package `fitdistrplus`.
# - Hyde, J. (1980). In *Biostatistics Casebook*. The source of the Channing House data, which we take from the R package `KMsurv`.
# - Kefford, B. J. and others (2006). *Canadian Journal of Fisheries and Aquatic Sciences* 63, 1865–1877. The source of the salinity data, also from `fitdistrplus`.

# %% tags=["author"]
quoted("4.2", period)
quoted("2.2", 11 / k / shares[1])
quoted("8.7", 11 / k / shares[0])
assert all(5 < 11 / k * fit.sf(10) / fit.sf(100) < 6 for fit in tail_fires.fits)
quoted("0.28", np.quantile(reach_90, 0.025))
quoted("0.40", np.quantile(reach_90, 0.975))
assert lifetimes.best.label == "weibull" and not lifetimes["weibull"].rejected
quoted("8.6", tolerances["weibull"].fit.quantile_interval(0.05)[0])
quoted("14.7", tolerances["weibull"].fit.quantile_interval(0.05)[1])
