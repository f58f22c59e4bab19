using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Simulators;

namespace NatHist.Methods.Abc.Run;

[GenerateSerializer, Immutable]
internal sealed record NamedPrior(string Name, Prior Prior);

/// <summary>A prior for each parameter of a simulator, in its order. The constants are passed to it, and not inferred.</summary>
[GenerateSerializer, Immutable]
internal sealed record IndependentPrior(NamedPrior[] All, Prior[] Marginals) : IPrior
{
    public Interval[] Supports => Array.ConvertAll(Marginals, prior => prior.Support);

    public string[] FreeNames => [.. All.Where(named => !named.Prior.IsConstant).Select(named => named.Name)];

    public ParameterLayout Layout => new(
        Array.ConvertAll(All, named => named.Prior.First), [.. Enumerable.Range(0, All.Length).Where(i => !All[i].Prior.IsConstant)]);

    public static IndependentPrior Of(ModelParameter[] parameters, NamedPrior[] given)
    {
        var names = Array.ConvertAll(parameters, parameter => parameter.Name);
        var priors = Array.ConvertAll(parameters, parameter => parameter.DefaultPrior);
        foreach (var (position, named) in ParameterLists.Locate(given.Select(named => named.Name), names, "--prior").Zip(given))
        {
            var range = parameters[position].Range;
            var overlap = named.Prior.Support.Intersect(range.Values);
            priors[position] = overlap.Width > 0 || (named.Prior.IsConstant && overlap.Width == 0)
                ? named.Prior
                : throw new InputException($"--prior {names[position]}={named.Prior} is out of range. It must be {range.Words}.");
        }

        var missing = names.Where((_, position) => priors[position] is null).ToList();
        if (missing.Count > 0)
        {
            throw new InputException(
                $"--prior lacks {Names.List(missing)}. Every parameter needs a prior or a value, such as {missing[0]}=uniform:0:1.");
        }

        NamedPrior[] all = [.. names.Zip(priors, (name, prior) => new NamedPrior(name, prior!))];
        Prior[] free = [.. all.Select(named => named.Prior).Where(prior => !prior.IsConstant)];
        return new IndependentPrior(all, free);
    }

    public bool TryDraw(int draw, RandomStream random, Span<double> parameters)
    {
        for (var i = 0; i < Marginals.Length; i++)
        {
            parameters[i] = Marginals[i].Sample(random);
        }

        return true;
    }

    public double LogDensity(ReadOnlySpan<double> parameters)
    {
        var logDensity = 0.0;
        for (var i = 0; i < Marginals.Length; i++)
        {
            logDensity += Marginals[i].LogDensity(parameters[i]);
        }

        return logDensity;
    }
}
