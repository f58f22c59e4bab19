using NatHist.Core.Numerics;
using NatHist.Core.Regression;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit.Link;

/// <summary>A link of the prevalence is linear in functions of age and in the covariates. Then λ = η′·δ(η).</summary>
internal sealed class LinkModel(Candidate candidate, Survey survey, FitSettings settings) : PrevalenceModel
{
    private readonly LinkSettings _scale = settings.Link;

    public AgeBasis Basis { get; } = candidate.Powers.Length > 0
        ? new PowerBasis(candidate.Powers)
        : new SplineBasis([.. settings.Knots.Prepend(survey.Ages.Lower).Append(survey.Ages.Upper).Select(settings.Link.Transformed)]);

    public GlmFamily Family => new(
        candidate.Link switch
        {
            LinkKind.Logit => GlmLink.Logit,
            LinkKind.Probit => GlmLink.Probit,
            _ => GlmLink.Cloglog,
        },
        settings.Assay.Sensitivity,
        settings.Assay.Specificity);

    public int TermCount => 1 + Basis.Count + survey.CovariateTerms.Length;

    public override Term[] Terms =>
        field ??= [.. TermNames(Basis.Count, survey.CovariateTerms).Select(name => settings.TermOf(name, Interval.All))];

    public static IEnumerable<string> TermNames(int ageFunctions, string[] covariates) =>
        Enumerable.Range(0, ageFunctions + 1).Select(index => $"beta_{index}").Concat(covariates);

    /// <summary>What a term's coefficient is multiplied by.</summary>
    public double Predictor(int term, double age, int group)
    {
        if (term > Basis.Count)
        {
            return survey.Covariates[group][term - Basis.Count - 1];
        }

        return term == 0 ? 1 : Basis.Value(term - 1, _scale.Transformed(age));
    }

    /// <summary>η, with every covariate at 0.</summary>
    public double Linear(double age, double[] values)
    {
        var linear = values[0];
        for (var function = 0; function < Basis.Count; function++)
        {
            linear += values[function + 1] * Basis.Value(function, _scale.Transformed(age));
        }

        return linear;
    }

    /// <summary>η′, by the age of the data.</summary>
    public double LinearSlope(double age, double[] values)
    {
        double slope = 0;
        for (var function = 0; function < Basis.Count; function++)
        {
            slope += values[function + 1] * Basis.Slope(function, _scale.Transformed(age));
        }

        return slope / _scale.AgeScale;
    }

    public override Chance At(double age, int group, double[] values, Span<double> slopes)
    {
        for (var term = 0; term < slopes.Length; term++)
        {
            slopes[term] = Predictor(term, age, group);
        }

        var linear = VectorAlgebra.Dot(slopes, values);
        var chance = Inverse(linear);
        var density = chance.Negative > 0 ? Hazard(linear) * chance.Negative : 0;
        foreach (ref var slope in slopes)
        {
            slope *= density;
        }

        return chance;
    }

    public override AgeCurve CurveAt(double[] values) => new LinkCurve(this, values, survey.Ages.Lower);

    private Chance Inverse(double linear) => candidate.Link switch
    {
        LinkKind.Logit => new Chance(Logistic.Of(linear), Logistic.Of(-linear)),
        LinkKind.Probit => new Chance(StandardNormal.Cdf(linear), StandardNormal.Cdf(-linear)),
        _ => Chance.OfCumulativeHazard(Math.Exp(linear)),
    };

    // δ = (dF/dη)/(1 − F)
    private double Hazard(double linear) => candidate.Link switch
    {
        LinkKind.Logit => Logistic.Of(linear),
        LinkKind.Probit when linear > 0 => 1 / StandardNormal.MillsRatio(linear),
        LinkKind.Probit => StandardNormal.Density(linear) / StandardNormal.Cdf(-linear),
        _ => Math.Exp(linear),
    };

    private sealed class LinkCurve(LinkModel model, double[] values, double youngest) : CurveFromYoungest(youngest)
    {
        public override Chance Prevalence(double age) => model.Inverse(Linked(age));

        public override double Force(double age) => model.LinearSlope(age, values) * model.Hazard(Linked(age));

        public override double Linked(double age) => model.Linear(age, values);

        public override double Unlinked(double linked) => model.Inverse(linked).Positive;
    }
}
