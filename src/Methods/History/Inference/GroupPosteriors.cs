using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Posteriors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Inference;

/// <summary>The posterior of each group's mean onset age and susceptible share: Figure 1.5 of Bondi (2022).</summary>
internal sealed class GroupPosteriors
{
    private readonly CovariateGroup[] _groups;
    private readonly double _level;

    public GroupPosteriors(CovariateGroup[] groups, DiseaseModel model, ModelPosterior posterior, double level)
    {
        Spread SpreadOf(Func<double[], double> quantity) =>
            Spread.Of(new WeightedSample(posterior.Vectors.Select(quantity), posterior.Weights), level);

        _groups = groups;
        _level = level;
        OnsetMeans = [.. groups.Select(group => SpreadOf(vector => model.OnsetIn(group.TermValues, vector).Mean))];
        Susceptible = [.. groups.Select(group => SpreadOf(vector => model.In(group.TermValues, vector).Susceptible))];
    }

    public Spread[] OnsetMeans { get; }

    public Spread[] Susceptible { get; }

    public ResultTable Table => ResultTable.From(
        "groups",
        $"Each group's mean age at onset and susceptible share: posterior median and {NumberText.Percent(_level)} interval.",
        Rows("onset_mean", OnsetMeans).Concat(Rows("susceptible", Susceptible)));

    public Figure Figure => new(
        "Mean age at onset and susceptible share, by group",
        $"Each row shows how sure we are of one group's value: the dot is the posterior median, the box holds half the " +
        $"posterior and the line {NumberText.Percent(_level)}. Rows that barely overlap mark groups that differ.",
        [
            new IntervalPanel("Mean age at which disease becomes detectable", "years", Marks(OnsetMeans)),
            new IntervalPanel("Women who are susceptible", "share", Marks(Susceptible)),
        ]);

    private IEnumerable<Row> Rows(string quantity, Spread[] spreads) =>
        _groups.Zip(spreads, (group, spread) => new Row(group.Values, quantity, spread.Median, spread.Lower, spread.Upper));

    private IntervalMark[] Marks(Spread[] spreads) => [.. _groups.Zip(spreads, (group, spread) => spread.ToMark(group.Label))];

    private sealed record Row(NamedCell[] Covariates, string Quantity, double Median, double Lower, double Upper);
}
