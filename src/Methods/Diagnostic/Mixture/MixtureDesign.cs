using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>The subjects and the candidate models that the options of <c>mixture</c> describe, checked against each other.</summary>
/// <param name="Rows">What the models are fitted to.</param>
internal sealed record MixtureDesign(Subjects Subjects, Patterns Rows, HiddenModel[] Models)
{
    public static MixtureDesign Read(Table data, MixtureOptions options)
    {
        var family = options.Family;
        Require("--markers", options.Markers.Length > 0, family is MixtureFamily.Normal or MixtureFamily.ZeroPoisson, family);
        Require("--successes", options.Successes is not null, family is MixtureFamily.Binomial, family);
        Require("--trials", options.Trials is not null, family is MixtureFamily.Binomial, family);
        Require("--densities", options.Densities.Length > 0, family is MixtureFamily.Known, family);
        return family switch
        {
            MixtureFamily.Binomial => Binomial(data, options, options.Successes!, options.Trials!),
            MixtureFamily.ZeroPoisson => ZeroPoisson(data, options),
            MixtureFamily.Known => Known(data, options),
            _ => Normal(data, options),
        };
    }

    private static void Require(string option, bool isGiven, bool isNeeded, MixtureFamily family)
    {
        if (isGiven != isNeeded)
        {
            throw new InputException(isNeeded
                ? $"--family {OptionText.Format(family)} needs {option}. Name the data with it, or choose another --family."
                : $"--family {OptionText.Format(family)} does not use {option}. Leave it out, or choose another --family.");
        }
    }

    private static HiddenModel[] ForEachCount(Subjects subjects, int[] classCounts, Func<ClassShares, HiddenModel> model) =>
        Array.ConvertAll(subjects.ClassCounts(classCounts), classes => model(new ClassShares(classes, subjects.Populations)));

    private static MixtureDesign Normal(Table data, MixtureOptions options)
    {
        var (subjects, markers, rows) = MarkerData.Read(data, options, options.Markers, options.Population);
        var models = ForEachCount(subjects, options.Classes, shares => new NormalMixture(shares, markers, options.Direction));
        return new MixtureDesign(subjects, rows, models);
    }

    private static MixtureDesign Binomial(Table data, MixtureOptions options, string successColumn, string trialColumn)
    {
        var usable = Subjects.Usable(data, options, options.Population, successColumn, trialColumn);
        var successes = usable.Rows.Counts(successColumn);
        var trials = usable.Rows.Counts(trialColumn);
        if (Enumerable.Range(0, trials.Length).FirstOrDefault(row => successes[row] > trials[row], -1) is >= 0 and var wrong)
        {
            throw usable.Rows.Fault(
                wrong, successColumn, $"{successes[wrong]} successes are more than the {trials[wrong]} trials. Correct one of them.");
        }

        var subjects = Subjects.Of(usable, BinomialMixture.Columns(successes, trials), options, options.Population);
        var models = ForEachCount(subjects, options.Classes, shares => new BinomialMixture(shares, options.Direction));
        return new MixtureDesign(subjects, subjects.Rows.Tally()!, models);
    }

    private static MixtureDesign ZeroPoisson(Table data, MixtureOptions options)
    {
        if (options is not { Markers: [var marker], Classes: [2] })
        {
            throw new InputException("--family zero-poisson has one marker and two classes. Give one of --markers, and no --classes.");
        }

        var usable = Subjects.Usable(data, options, options.Population, marker);
        var counts = usable.Rows.Counts(marker);
        if (counts.Max() == 0)
        {
            throw new NoAnswerException(
                $"Every value of {data[marker].Name} is 0, so the Poisson class is not identifiable. Check that this is the right column.");
        }

        var subjects = Subjects.Of(usable, ZeroPoissonMixture.Columns(counts), options, options.Population);
        var models = ForEachCount(subjects, [2], shares => new ZeroPoissonMixture(shares, data[marker].Name));
        return new MixtureDesign(subjects, subjects.Rows.Tally()!, models);
    }

    private static MixtureDesign Known(Table data, MixtureOptions options)
    {
        var names = Subjects.ColumnNames(data, "--densities", options.Densities);
        if (names.Length < 2 || (options.Classes is not [2] && !options.Classes.SequenceEqual([names.Length])))
        {
            throw new InputException("--densities needs a column for each class, and two or more. Leave --classes out.");
        }

        var usable = Subjects.Usable(data, options, options.Population, names);
        var table = usable.Rows;
        var densities = Array.ConvertAll(names, table.Numbers);
        for (var row = 0; row < table.RowCount; row++)
        {
            if (Array.FindIndex(densities, column => column[row] < 0) is >= 0 and var negative)
            {
                throw table.Fault(row, names[negative], $"{densities[negative][row]} is negative. Give densities, not their logarithms.");
            }

            if (Array.TrueForAll(densities, column => column[row] == 0))
            {
                throw table.Fault(row, names[0], "the density is 0 in every class, so the row is impossible. Correct it, or remove it.");
            }
        }

        var logs = Array.ConvertAll(densities, column => Array.ConvertAll(column, Math.Log));
        var subjects = Subjects.Of(usable, logs, options, options.Population);
        var models = ForEachCount(subjects, [names.Length], shares => new KnownMixture(shares));
        return new MixtureDesign(subjects, MarkerData.Gathered(subjects.Rows), models);
    }
}
