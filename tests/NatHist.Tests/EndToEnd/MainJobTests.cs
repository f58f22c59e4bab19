using NatHist.Tests.Support;

namespace NatHist.Tests.EndToEnd;

public sealed class MainJobTests
{
    // Posterior modes of Bondi (2022, Table 1.6), with ages in years. Her rate_3 depends on an exam schedule that is unpublished.
    private static readonly Dictionary<string, double> PublishedModes = new()
    {
        ["onset_mean"] = 69.8,
        ["onset_mean.parous"] = 2.8,
        ["onset_mean.educated"] = -8.7,
        ["onset_mean.family_history"] = -2.7,
        ["onset_sd"] = 13.5,
        ["rate_1"] = 1.203,
        ["rate_2"] = 1.854,
        ["susceptible_logit"] = -1.621,
        ["susceptible_logit.parous"] = -0.228,
        ["susceptible_logit.educated"] = 0.015,
        ["susceptible_logit.family_history"] = 0.147,
    };

    [Fact]
    public async Task MilanExample_HoldsThePublishedModesInItsIntervals()
    {
        var run = await Cli.Json("run", Repository.MilanJob);

        Assert.Empty(run.Warnings);
        Assert.Equal(4000, run.Rows("fit")[0].Number("accepted"));
        foreach (var (term, mode) in PublishedModes)
        {
            var estimate = run.Row("estimates", "term", term);
            Assert.InRange(mode, estimate.Number("lower"), estimate.Number("upper"));
        }

        // The data have taught something: these priors have standard deviations of 10 and 1.15.
        Assert.InRange(run.Row("estimates", "term", "onset_mean").Number("std_error"), 1, 5);
        Assert.InRange(run.Row("estimates", "term", "susceptible_logit.parous").Number("std_error"), 0.1, 0.5);
    }
}
