using CsCheck;
using NatHist.Core.Numerics;
using NatHist.Tests.Support;

namespace NatHist.Tests.Core.Numerics;

public sealed class RiskSetsTests
{
    private static readonly Gen<Subject[]> Cohorts =
        Gen.Select(Gen.Int[-1, 8], Gen.Int[1, 6], Gen.Bool, Gen.Long[1, 3], (entry, stay, died, count) =>
            new Subject(entry, entry + stay, died, count)).Array[1, 60];

    [Fact]
    public void AtRisk_CountsThoseWhoEnteredBeforeAndHaveNotLeft() => Cohorts.Holds(subjects =>
    {
        var sets = Count(subjects);

        Assert.Equal(sets.Times.Select(t => subjects.Where(s => s.Entry < t && t <= s.Exit).Sum(s => s.Count)), sets.AtRisk());
        Assert.Equal(sets.Times.Select(t => subjects.Where(s => s.Died && s.Exit == t).Sum(s => s.Count)), sets.Events);
    });

    [Fact]
    public void Pool_OfPartsIsTheWhole() => Cohorts.Holds(subjects =>
        Assert.Equivalent(Count(subjects), RiskSets.Pool([.. subjects.Chunk(7).Select(Count)]), strict: true), cases: 30);

    [Fact]
    public void Counts_AreAsRepeatedRows() => Cohorts.Holds(subjects =>
    {
        Subject[] copies = [.. subjects.SelectMany(subject => Enumerable.Repeat(subject, (int)subject.Count))];
        var repeated = RiskSets.Of([.. copies.Select(s => s.Exit)], [.. copies.Select(s => s.Died)], [.. copies.Select(s => s.Entry)]);

        Assert.Equal(KaplanMeier.Estimate(repeated), KaplanMeier.Estimate(Count(subjects)));
    });

    [Fact]
    public void KernelMoments_AgreeWithQuadrature()
    {
        var part = new Interval(-0.3, 0.9);
        foreach (var kernel in Enum.GetValues<SmoothingKernel>())
        {
            Assert.Equal(1, kernel.Moment(0, new Interval(-1, 1)), 1e-14);
            Assert.Equal(Quadrature.Integrate(x => x * x * kernel.At(x), part, []), kernel.Moment(2, part), 1e-12);
        }
    }

    private static RiskSets Count(Subject[] subjects) => RiskSets.Of(
        [.. subjects.Select(s => s.Exit)],
        [.. subjects.Select(s => s.Died)],
        [.. subjects.Select(s => s.Entry)],
        [.. subjects.Select(s => s.Count)]);

    private sealed record Subject(double Entry, double Exit, bool Died, long Count);
}
