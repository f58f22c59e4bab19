using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Data;

/// <summary>The sera of one age and one combination of covariates.</summary>
/// <param name="Group">The position of its covariates in <see cref="Survey.Covariates"/>.</param>
/// <param name="Positive">In a survey of notifications, the cases.</param>
/// <param name="Tested">In a survey of notifications, 0.</param>
[GenerateSerializer, Immutable]
internal readonly record struct SurveyCell(AgeBand Band, int Group, double Positive, double Tested)
{
    public double Age => Band.Age;

    public double Negative => Tested - Positive;

    public double Apparent => Positive / Tested;
}

/// <summary>The cells in order of age. All that follows the reading works on this small table.</summary>
/// <param name="Covariates">Each group's values of the <paramref name="CovariateTerms"/>.</param>
/// <param name="IsNotified">The counts are cases by band, not sera.</param>
[GenerateSerializer, Immutable]
internal sealed record Survey(SurveyCell[] Cells, string[] CovariateTerms, double[][] Covariates, bool IsNotified)
{
    /// <summary>From the youngest to the oldest cell, taking a band at its midpoint.</summary>
    public Interval Ages => new(Cells[0].Age, Cells[^1].Age);

    /// <summary>The sera, or the cases.</summary>
    public double Subjects => Cells.Sum(cell => IsNotified ? cell.Positive : cell.Tested);

    /// <summary>One cell for each age that has subjects, whatever their covariates.</summary>
    public SurveyCell[] ByAge() =>
    [
        .. from cell in Cells
           where cell.Tested > 0 || IsNotified
           group cell by cell.Band into same
           select new SurveyCell(same.Key, 0, same.Sum(cell => cell.Positive), same.Sum(cell => cell.Tested)),
    ];
}
