using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Tables;

namespace NatHist.Methods.History.Data;

/// <summary>A woman is invited at max(entry age, first age) + k·interval, up to the last age, and comes with this adherence.</summary>
[GenerateSerializer, Immutable]
internal sealed record Screening(double FirstAge, double LastAge, double Interval, double Adherence)
{
    /// <summary>An invitation that rounding puts less than an hour past the last age, or past the exit, still counts.</summary>
    public const double Grace = 1e-4;

    /// <summary>About weekly. It bounds the invitations of one woman.</summary>
    public const double ShortestInterval = 0.02;

    public string Description => $"invitations every {Interval} years from age {FirstAge} to {LastAge} and adherence {Adherence}";
}

/// <param name="TermValues">The group's covariates, as terms of the model.</param>
/// <param name="FollowUp">How long a woman would be followed if she had no diagnosis.</param>
[GenerateSerializer, Immutable]
internal sealed record GroupDesign(string Label, int Size, double[] TermValues, QuantileFunction EntryAge, QuantileFunction FollowUp);

/// <summary>All that a simulation of a study needs besides the disease.</summary>
[GenerateSerializer, Immutable]
internal sealed record StudyDesign(GroupDesign[] Groups, Screening Screening)
{
    public const int MostGroups = 256;
    public const int MostWomen = 200_000_000;

    public long Women => Groups.Sum(group => (long)group.Size);

    /// <summary>What the design file leaves out comes from the cohort, group by group.</summary>
    public static StudyDesign Of(Study study, Settings settings)
    {
        if (study.Groups.Length > MostGroups)
        {
            throw new InputException(
                $"--covariates splits {study.Source} into {study.Groups.Length:N0} groups, and a simulation takes at most " +
                $"{MostGroups}. Use fewer covariates, or put continuous ones in bands.");
        }

        if (study.Women > MostWomen)
        {
            throw new InputException(
                $"{study.Source} has {study.Women:N0} women, and a simulation takes at most {MostWomen:N0}. Check the sizes.");
        }

        var file = DesignFile.Read(settings);
        Cohort CohortFor(string section) => study.Cohort ?? throw new InputException(
            $"{settings.Source} has no [{section}], which a summary table needs. Add it, with its probabilities and values.");

        var groups = study.Groups.Select((group, index) => new GroupDesign(
            group.Label,
            study.Outcomes[index].Size,
            group.TermValues,
            file.EntryAge ?? EntryAges(CohortFor(DesignFile.EntryAgeSection), group),
            file.FollowUp ?? PotentialFollowUp(CohortFor(DesignFile.FollowUpSection), group)));
        return new StudyDesign([.. groups], file.Screening);
    }

    /// <summary>The same mix of groups with this many women in all, shared out by largest remainders.</summary>
    public StudyDesign ScaledTo(int women)
    {
        var total = Women;
        var sizes = Array.ConvertAll(Groups, group => (int)((long)group.Size * women / total));
        var byRemainder = Enumerable.Range(0, sizes.Length).OrderByDescending(index => (long)Groups[index].Size * women % total);
        foreach (var index in byRemainder.Take(women - sizes.Sum()))
        {
            sizes[index]++;
        }

        var empty = Array.IndexOf(sizes, 0);
        return empty < 0
            ? this with { Groups = [.. Groups.Select((group, index) => group with { Size = sizes[index] })] }
            : throw new InputException($"--size {women} leaves no woman in the group {Groups[empty].Label}. Give a larger size.");
    }

    private static QuantileFunction EntryAges(Cohort cohort, CovariateGroup group) =>
        QuantileFunction.OfSample(group.Rows.Select(woman => cohort.EntryAges[woman]));

    // The reverse Kaplan-Meier estimate: the end of follow-up is the event, and a diagnosis censors it.
    private static QuantileFunction PotentialFollowUp(Cohort cohort, CovariateGroup group)
    {
        // Rounding ties times that differ only by the error of the subtraction.
        double Followed(int woman) => Math.Round(cohort.ExitAges[woman] - cohort.EntryAges[woman], 9);

        var followed = group.Rows.ToLookup(woman => cohort.Outcomes[woman] == Outcome.None, Followed);
        return QuantileFunction.OfSurvival(KaplanMeier.Estimate(followed[true], followed[false]), group.Rows.Max(Followed));
    }
}
