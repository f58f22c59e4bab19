using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>The items of --prior, checked against the names that a model has.</summary>
internal sealed class Priors
{
    /// <summary>The two Dirichlet priors of the joint model.</summary>
    public static readonly string[] ClassNames = ["healthy", "diseased"];

    private const double LeastShape = 1e-3;
    private const double MostShape = 1e12;

    private readonly Dictionary<string, double[]> _shapes = [];

    public Priors(IEnumerable<NamedText> given, IReadOnlyList<string> known)
    {
        foreach (var item in given)
        {
            var name = HeldTerms.Match("--prior", item.Name, known);
            var shapes = Array.ConvertAll(item.Value.Split(':'), text => NumberText.TryParse(text, out var shape) ? shape : double.NaN);
            var isDirichlet = ClassNames.Contains(name);
            if (shapes.Length != (isDirichlet ? 4 : 2) || !shapes.All(shape => shape is >= LeastShape and <= MostShape))
            {
                var form = isDirichlet ? "four numbers for the cells ++, +-, -+ and --" : "two numbers";
                throw new InputException(
                    $"--prior {Names.Shorten(item.ToString())} is not a prior. Give {form}, each from {LeastShape} to {MostShape:0e0}, " +
                    $"as in {name}={(isDirichlet ? "4:1:1:1" : "9:1")}.");
            }

            if (!_shapes.TryAdd(name, shapes))
            {
                throw new InputException($"--prior names {name} twice. Give it once.");
            }
        }
    }

    /// <summary>The shapes under the first of these names that was given, or null.</summary>
    public double[]? Shapes(params IEnumerable<string> names) =>
        names.Select(_shapes.GetValueOrDefault).FirstOrDefault(shapes => shapes is not null);

    public BetaPrior Beta(params IEnumerable<string> names) => Shapes(names) is [var a, var b] ? new BetaPrior(a, b) : BetaPrior.Uniform;
}
