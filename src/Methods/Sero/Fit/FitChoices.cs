using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Fit.Hazard;
using NatHist.Methods.Sero.Fit.Link;

namespace NatHist.Methods.Sero.Fit;

/// <summary>The options of sero fit, checked against each other and against the models, with the defaults filled in.</summary>
internal sealed class FitChoices
{
    private const int MostCandidates = 200_000;

    private static readonly double[] UsualPowers = [-2, -1, -0.5, 0, 0.5, 1, 2, 3];

    private static readonly ModelKind[] UsualModels =
        [ModelKind.Constant, ModelKind.Polynomial, ModelKind.Farrington, ModelKind.Weibull, ModelKind.Loglogistic, ModelKind.Fp];

    private readonly FitOptions _options;

    public FitChoices(FitOptions options)
    {
        _options = options;
        var usual = UsualModels.Where(kind => options.Cases is null || kind.IsHazard());
        Models = [.. options.Model.Length > 0 ? options.Model.Distinct() : usual];
        foreach (var unused in Restricted().Where(option => option.IsGiven && !Models.Any(option.IsTakenBy)))
        {
            var takers = Enum.GetValues<ModelKind>().Where(unused.IsTakenBy).Select(ModelKinds.Name);
            throw new InputException(
                $"{unused.Flag} is taken by no listed model. Leave it out, or add to --model one of: {Names.List(takers)}.");
        }

        foreach (var conflict in Conflicts())
        {
            throw new InputException(conflict);
        }
    }

    public ModelKind[] Models { get; }

    /// <summary>Where an option changes what some models describe but not others, a ranking could mislead.</summary>
    public IEnumerable<string> Warnings =>
        from option in Restricted()
        where option is { IsGiven: true, ChangesMeaning: true } && !Models.All(option.IsTakenBy)
        select $"{option.Flag} does not apply to {Names.List(Models.Where(kind => !option.IsTakenBy(kind)).Select(ModelKinds.Name))}.";

    public FitSettings Settings(string[] covariateTerms)
    {
        var options = _options;
        var hazard = new HazardSettings(
            options.Degree ?? 2, options.Maternal, options.Seroreversion, options.Unconstrained, options.Method,
            [.. options.Optimizer.Distinct().DefaultIfEmpty(Optimiser.Marquardt)]);
        var link = new LinkSettings(
            [.. options.Link.Distinct().DefaultIfEmpty(LinkKind.Logit)],
            options.Powers.Length > 0 ? [.. options.Powers.Select(power => power + 0.0).Distinct().Order()] : UsualPowers,
            options.Monotone ?? MonotoneRule.Range, options.SelectLevel ?? 0.9, options.AgeShift ?? 0, options.AgeScale ?? 1);
        var plain = new FitSettings(options.ReadAssay(), options.Bands, options.Knots, options.Bandwidth, [], [], hazard, link);
        Term[] terms = [.. Models.SelectMany(kind => TermsOf(kind, plain, covariateTerms)).Where(term => !term.IsFixed)];
        var settings = plain with
        {
            Fixed = Resolve("--fix", options.Fix, terms),
            Starts = Resolve("--start", options.Start, Array.FindAll(terms, term => !Candidate.PowerTerms.Contains(term.Name))),
        };
        RequireCandidates(settings);
        return settings;
    }

    private static IEnumerable<Term> TermsOf(ModelKind kind, FitSettings settings, string[] covariateTerms)
    {
        if (!kind.IsLink())
        {
            return kind.IsHazard() ? new HazardModel(kind, settings, ages: []).Terms : [];
        }

        var functions = kind switch
        {
            ModelKind.Fp2 or ModelKind.Fp => 2,
            ModelKind.Spline => settings.Knots.Length + 1,
            _ => 1,
        };
        var powers = Candidate.PowerTerms.Take(kind.IsFractional() ? functions : 0);
        return LinkModel.TermNames(functions, covariateTerms).Concat(powers).Select(name => new Term(name, Interval.All));
    }

    private static TermValue[] Resolve(string flag, NamedNumber[] given, Term[] terms)
    {
        var values = new List<TermValue>();
        foreach (var (name, value) in given)
        {
            var position = Names.IndexOf(terms.Select(term => term.Name), name);
            if (position < 0)
            {
                var remedy = terms.Length > 0 ? Names.Suggest(name, terms.Select(term => term.Name).Distinct()) : "Leave it out.";
                throw new InputException($"{flag}: no listed model estimates a term '{Names.Shorten(name)}'. {remedy}");
            }

            if (value < terms[position].Bounds.Lower)
            {
                throw new InputException($"{flag}: {name}={value} is negative. Give a number from 0 up, or add --unconstrained.");
            }

            if (values.Any(earlier => earlier.Term == terms[position].Name))
            {
                throw new InputException($"{flag} names {name} twice. Give it once.");
            }

            values.Add(new TermValue(terms[position].Name, value));
        }

        return [.. values];
    }

    private void RequireCandidates(FitSettings settings)
    {
        if (!Models.Any(kind => kind is ModelKind.Fp2 or ModelKind.Fp))
        {
            return;
        }

        var powers = settings.Link.Powers.Length;
        if (settings.Link.Links.Length * powers * (powers + 1L) / 2 > MostCandidates)
        {
            throw new InputException($"--powers makes over {MostCandidates:N0} candidates, which is the limit. Take a larger step.");
        }

        if (Candidate.AllOf(ModelKind.Fp2, settings).Length == 0)
        {
            throw new InputException("--fix leaves no pair of powers in which power_1 is at most power_2. Swap them, or change --powers.");
        }
    }

    private RestrictedOption[] Restricted()
    {
        var options = _options;
        return
        [
            new("--knots", options.Knots.Length > 0, kind => kind is ModelKind.Piecewise or ModelKind.Spline),
            new("--degree", options.Degree is not null, kind => kind == ModelKind.Polynomial),
            new("--bandwidth", options.Bandwidth is not null, kind => kind == ModelKind.Isotonic),
            new("--link", options.Link.Length > 0, kind => kind.IsLink() && kind is not (ModelKind.Weibull or ModelKind.Loglogistic)),
            new("--covariates", options.Covariates.Length > 0, ModelKinds.IsLink, ChangesMeaning: true),
            new("--powers", options.Powers.Length > 0, ModelKinds.IsFractional),
            new("--monotone", options.Monotone is not null, ModelKinds.IsFractional),
            new("--select-level", options.SelectLevel is not null, ModelKinds.IsFractional),
            new("--age-shift", options.AgeShift is not null, ModelKinds.IsLink),
            new("--age-scale", options.AgeScale is not null, ModelKinds.IsLink),
            new("--maternal", options.Maternal is not null, ModelKinds.IsHazard, ChangesMeaning: true),
            new("--seroreversion", options.Seroreversion is not null, ModelKinds.TakesSeroreversion, ChangesMeaning: true),
            new("--cases", options.Cases is not null, ModelKinds.IsHazard),
            new("--unconstrained", options.Unconstrained, ModelKinds.IsHazard),
            new("--optimizer", options.Optimizer.Length > 0, ModelKinds.IsHazard),
            new($"--method {OptionText.Format(options.Method)}", options.Method != FitMethod.Ml, ModelKinds.IsHazard, ChangesMeaning: true),
            new("--bands average", options.Bands == BandRule.Average, kind => kind != ModelKind.Isotonic, ChangesMeaning: true),
            new(
                "--dispersion pearson, which is for --method ml,",
                options.Dispersion == DispersionRule.Pearson,
                kind => kind.IsLink() || (kind.IsHazard() && options.Method == FitMethod.Ml)),
        ];
    }

    private IEnumerable<string> Conflicts()
    {
        var options = _options;
        foreach (var knotted in Models.Where(kind => kind is ModelKind.Piecewise or ModelKind.Spline && options.Knots.Length == 0))
        {
            yield return $"--model {knotted.Name()} needs the ages at which its pieces meet. Add them, as in --knots 5,15.";
        }

        if (options.Knots.Zip(options.Knots.Skip(1)).Any(pair => pair.Second <= pair.First))
        {
            yield return "--knots do not rise. Give each age once, from the youngest up.";
        }

        if (options.Resample is not null && options.Bootstrap is null)
        {
            yield return "--resample says how to bootstrap. Add the number of resamples, as in --bootstrap 1000.";
        }

        if (options.UpperAge > options.LifeExpectancy)
        {
            yield return $"--upper-age {options.UpperAge} is above --life-expectancy {options.LifeExpectancy}. Change one of them.";
        }

        if (options.Cases is null)
        {
            yield break;
        }

        if (!Models.All(ModelKinds.IsHazard))
        {
            yield return $"--cases is only for hazard models. Take {Models.First(kind => !kind.IsHazard()).Name()} out of --model.";
        }

        string?[] forSera =
        [
            options.Status is null ? null : "--status",
            options.Seroreversion is null ? null : "--seroreversion",
            options.Method == FitMethod.Ml ? null : "--method",
            options.Sensitivity < 1 ? "--sensitivity" : null,
            options.Specificity < 1 ? "--specificity" : null,
        ];
        foreach (var flag in forSera.OfType<string>())
        {
            yield return $"{flag} is about sera, and --cases fits notifications in their place. Leave one of them out.";
        }
    }

    private sealed record RestrictedOption(string Flag, bool IsGiven, Func<ModelKind, bool> IsTakenBy, bool ChangesMeaning = false);
}
