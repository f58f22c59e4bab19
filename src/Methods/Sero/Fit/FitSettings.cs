using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Options;
using NatHist.Core.Text;

namespace NatHist.Methods.Sero.Fit;

internal enum ModelKind
{
    Constant,
    Piecewise,
    Polynomial,
    Farrington,
    Glm,
    Weibull,
    Loglogistic,
    Fp1,
    Fp2,
    Fp,
    Spline,
    Isotonic,
}

internal static class ModelKinds
{
    public static string Name(this ModelKind kind) => OptionText.Format(kind);

    public static bool IsHazard(this ModelKind kind) => kind <= ModelKind.Farrington;

    public static bool IsLink(this ModelKind kind) => !kind.IsHazard() && kind != ModelKind.Isotonic;

    public static bool IsFractional(this ModelKind kind) => kind is ModelKind.Fp1 or ModelKind.Fp2 or ModelKind.Fp;

    public static bool TakesSeroreversion(this ModelKind kind) => kind is ModelKind.Constant or ModelKind.Piecewise;
}

internal enum FitMethod
{
    Ml,
    Ls,
    Wls,
}

internal enum BandRule
{
    Midpoint,
    Average,
}

internal enum LinkKind
{
    Logit,
    Probit,
    Cloglog,
}

internal enum MonotoneRule
{
    Range,
    Ages,
    Off,
}

/// <summary>A term that a model may gain: a number from 0 up, or the word "estimate".</summary>
/// <param name="Value">Null if it is to be estimated.</param>
[GenerateSerializer, Immutable]
internal sealed record ExtraTerm(double? Value) : IOptionValue<ExtraTerm>
{
    private const string Estimate = "estimate";

    public static ExtraTerm Parse(string text)
    {
        if (Names.Same(text, Estimate))
        {
            return new ExtraTerm(Value: null);
        }

        return NumberText.TryParse(text, out var value) && value >= 0
            ? new ExtraTerm(value)
            : throw new InputException($"'{Names.Shorten(text)}' is neither a number from 0 up nor the word {Estimate}. Give one of them.");
    }

    public override string ToString() => Value is { } value ? NumberText.Exact(value) : Estimate;
}

/// <param name="Term">Spelled as the model spells it.</param>
[GenerateSerializer, Immutable]
internal sealed record TermValue(string Term, double Value);

[GenerateSerializer, Immutable]
internal sealed record HazardSettings(
    int Degree, ExtraTerm? Maternal, ExtraTerm? Seroreversion, bool Unconstrained, FitMethod Method, Optimiser[] Optimisers);

/// <param name="Powers">In rising order.</param>
[GenerateSerializer, Immutable]
internal sealed record LinkSettings(
    LinkKind[] Links, double[] Powers, MonotoneRule Monotone, double SelectLevel, double AgeShift, double AgeScale)
{
    public double Transformed(double age) => (age + AgeShift) / AgeScale;
}

/// <summary>All that decides a fit besides its cells and its model, with the defaults filled in.</summary>
[GenerateSerializer, Immutable]
internal sealed record FitSettings(
    Assay Assay,
    BandRule Bands,
    double[] Knots,
    double? Bandwidth,
    TermValue[] Fixed,
    TermValue[] Starts,
    HazardSettings Hazard,
    LinkSettings Link)
{
    public double? FixedValue(string term) => Array.Find(Fixed, given => given.Term == term)?.Value;

    public double? StartValue(string term) => Array.Find(Starts, given => given.Term == term)?.Value;

    /// <summary>The term with its range, or held if --fix names it.</summary>
    public Term TermOf(string name, Interval range) => new(name, FixedValue(name) is { } value ? new Interval(value, value) : range);
}
