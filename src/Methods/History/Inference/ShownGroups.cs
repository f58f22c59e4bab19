using System.Globalization;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Methods.History.Data;

namespace NatHist.Methods.History.Inference;

/// <summary>The groups for which a posterior is shown, with their numbers of women.</summary>
internal sealed record ShownGroups(CovariateGroup[] Groups, int[] Sizes)
{
    /// <summary>The study's own groups or, where a continuous covariate makes them too many, one with the average terms.</summary>
    public static ShownGroups Of(Study study)
    {
        if (study.Groups.Length <= StudyDesign.MostGroups)
        {
            return new ShownGroups(study.Groups, Array.ConvertAll(study.Outcomes, outcome => outcome.Size));
        }

        var average = Array.ConvertAll(study.AverageTerms(), value => double.Parse($"{value:G6}", CultureInfo.InvariantCulture));
        NamedCell[] values = [.. study.Grouping.Terms.Zip(average, (term, value) => new NamedCell(term, value))];
        return new ShownGroups([new CovariateGroup(values, average, [])], [1]);
    }
}
