using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>The subjects and the candidate models that the options of <c>latent</c> describe, checked against each other.</summary>
internal sealed record LatentDesign(Subjects Subjects, HiddenModel[] Models)
{
    public static LatentDesign Read(Table data, LatentOptions options)
    {
        var names = Subjects.ColumnNames(data, "--tests", options.Tests);
        var (tests, subjects) = TestReader.Read(data, options, GroupsOf("--same", options.Same, names));
        Array.ForEach(tests, test => RequireVariation(test, subjects.Rows, data));
        var pairs = Array.ConvertAll(GroupsOf("--pair", options.Pair, names), group => PairOf(group, tests));
        var classCounts = subjects.ClassCounts(options.Classes);
        if (options.Fix.Length > 0 && classCounts is not [2])
        {
            throw new InputException("--fix holds terms of a healthy and a diseased class, so it needs --classes 2.");
        }

        var held = new HeldTerms(options.Fix, [.. tests.SelectMany(test => test.TermNames), .. PrevalenceNames(subjects)]);
        tests = Array.ConvertAll(tests, test => test with
        {
            HeldSensitivity = held.Of(test.NamesOf(DiscreteTest.Sensitivity)),
            HeldSpecificity = held.Of(test.NamesOf(DiscreteTest.Specificity)),
        });
        var prevalences = Array.ConvertAll(subjects.Populations, population => held.OfOneOrAll(ClassShares.PrevalenceTerm, population));

        var models = Array.ConvertAll(classCounts, classes =>
            new LatentClassModel(new ClassShares(classes, subjects.Populations, prevalences), tests, pairs, options.Direction));
        if (options.Fix.Length > 0)
        {
            HeldTerms.RequirePossible(models[0], subjects, data.Source);
        }

        if (options.RandomEffect is not { } effect)
        {
            return new LatentDesign(subjects, [.. models]);
        }

        RequireBinary("--random-effect", tests);
        return pairs.Length == 0
            ? new LatentDesign(subjects, [.. models.Select(model => new RandomEffectModel(model, effect))])
            : throw new InputException("--pair and --random-effect are two models of the same dependence. Give one of them.");
    }

    /// <summary>The names by which --fix and --prior refer to prevalences.</summary>
    public static string[] PrevalenceNames(Subjects subjects) =>
        [ClassShares.PrevalenceTerm, .. subjects.Populations.OfType<string>().Select(name => $"{ClassShares.PrevalenceTerm}.{name}")];

    public static void RequireBinary(string option, params IEnumerable<DiscreteTest> tests)
    {
        if (tests.FirstOrDefault(test => !test.IsBinary) is { } graded)
        {
            throw new InputException(
                $"{option} is for binary tests, but {graded.Name} has the grades {Names.List(graded.Levels)}. Cut it in two first.");
        }
    }

    // The whole list is one group, unless its items are groups joined by colons.
    private static int[][] GroupsOf(string option, string[] items, string[] tests)
    {
        int PositionOf(string name) => Names.IndexOf(tests, name) is >= 0 and var position
            ? position
            : throw new InputException($"{option}: '{Names.Shorten(name)}' is not one of --tests. {Names.Suggest(name, tests)}");

        var areGroups = items.All(item => item.Contains(':') && Names.IndexOf(tests, item) < 0);
        var lists = areGroups ? Array.ConvertAll(items, item => item.Split(':')) : [items];
        var groups = Array.ConvertAll(lists, list => Array.ConvertAll(list, PositionOf));
        int[] all = [.. groups.SelectMany(group => group)];
        return groups.All(group => group.Length > 1) && all.Distinct().Count() == all.Length
            ? groups
            : throw new InputException($"{option} {string.Join(',', items)} needs two different tests, and takes none twice.");
    }

    private static TestPair PairOf(int[] columns, DiscreteTest[] tests)
    {
        if (columns.Length != 2)
        {
            throw new InputException($"--pair joins two tests, not {columns.Length}. For several pairs, write a:b,c:d.");
        }

        var positions = Array.ConvertAll(columns, column => Array.FindIndex(tests, test => test.Columns.Contains(column)));
        RequireBinary("--pair", positions.Select(position => tests[position]));
        return positions.Select(position => tests[position]).FirstOrDefault(test => test.Columns.Length > 1) is { } repeated
            ? throw new InputException($"{Names.List(repeated.Names)} are in --same, so none of them can be in --pair. Choose one option.")
            : new TestPair(positions[0], positions[1]);
    }

    private static void RequireVariation(DiscreteTest test, Patterns rows, Table data)
    {
        int[] seen =
        [
            .. Enumerable.Range(0, test.Levels.Length).Where(level => test.Columns.Any(column => rows.Columns[column].Contains(level))),
        ];
        if (seen is [var only])
        {
            throw TestReader.Constant(data, test.Name, test.Levels[only]);
        }
    }
}
