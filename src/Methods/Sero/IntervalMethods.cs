using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero;

/// <summary>--method and --prior, for the commands that work with intervals of a proportion.</summary>
internal static class IntervalMethods
{
    public const string MethodHelp =
        "Intervals: wald, wilson, agresti-coull, jeffreys, modified-jeffreys, clopper-pearson, all (those six) or bayes.";

    public const string PriorHelp = "Shapes of the beta prior of --method bayes.";

    private const string All = "all";

    public static BinomialInterval[] Read(string[] names, double[] prior, double level)
    {
        BinomialMethod[] methods = [.. names.SelectMany(Named).Distinct()];
        if (methods.Length == 0)
        {
            throw new InputException("--method is empty. Name an interval, such as wilson.");
        }

        if (!methods.Contains(BinomialMethod.Bayes))
        {
            return prior.Length == 0
                ? Array.ConvertAll(methods, method => new BinomialInterval(method, level))
                : throw new InputException("--prior is only for --method bayes. Add that method, or leave the prior out.");
        }

        return prior is [var a, var b]
            ? Array.ConvertAll(methods, method => new BinomialInterval(method, level, a, b))
            : throw new InputException("--method bayes needs the two shapes of its beta prior. Add them, as in --prior 1,1.");
    }

    public static string Name(this BinomialInterval interval) => OptionText.Format(interval.Method);

    public static string InWords(IEnumerable<BinomialInterval> intervals) => Names.List(intervals.Select(
        interval => interval.Method == BinomialMethod.Bayes ? $"bayes, prior Beta({interval.PriorA}, {interval.PriorB})" : Name(interval)));

    private static IEnumerable<BinomialMethod> Named(string name)
    {
        var methods = Enum.GetValues<BinomialMethod>();
        string[] choices = [.. OptionText.ChoicesOf(typeof(BinomialMethod)), All];
        return Names.IndexOf(choices, name) switch
        {
            < 0 => throw new InputException($"--method: '{Names.Shorten(name)}' is not known. {Names.Suggest(name, choices)}"),
            var position when position == methods.Length => methods.Where(method => method != BinomialMethod.Bayes),
            var position => [methods[position]],
        };
    }
}
