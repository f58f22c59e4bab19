using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Inference;

/// <summary>Independent priors for a model's whole vector, cut down to where the model exists in every group.</summary>
/// <param name="GroupTerms">Each group's covariates, as terms of the model.</param>
[GenerateSerializer, Immutable]
internal sealed record JointPrior(double[][] GroupTerms, DiseaseModel Model, ModelParameter[] Parameters, Prior[] Priors)
{
    // Priors that are possible less than once in this many draws are taken for a mistake.
    private const int RarestPossible = 1_000;

    /// <summary>The positions of the parameters that are not held fixed.</summary>
    public int[] Free => [.. Enumerable.Range(0, Priors.Length).Where(position => !Priors[position].IsConstant)];

    /// <summary>The median of some draws of onset_sd.</summary>
    public double TypicalOnsetSd
    {
        get
        {
            var random = StreamKey.For(0, "typical onset").StreamAt(0);
            return OrderStatistics.Median(Enumerable.Range(0, 101).Select(_ => Math.Abs(Priors[Model.SdIndex].Sample(random))).ToArray());
        }
    }

    /// <summary>The default priors, as --estimate, --prior and --fix change them.</summary>
    public static JointPrior Of(DiseaseModel model, Study study, PriorOptions options)
    {
        var parameters = new ModelParameters(model);
        var all = parameters.All;
        var estimated = parameters.Locate(options.Estimate.Select(name => OptionText.Format(name)), "--estimate");
        var replaced = parameters.Locate(options.Prior.Select(pair => pair.Name), "--prior");
        var held = parameters.Locate(options.Fix.Select(pair => pair.Name), "--fix");
        foreach (var position in held.Intersect(replaced.Concat(estimated)))
        {
            throw new InputException($"--fix holds {all[position].Name}, which --prior or --estimate also names. Keep one of them.");
        }

        Prior[] priors =
        [
            .. all.Select((parameter, position) =>
                parameter.UsualValue is { } usual && !estimated.Contains(position) ? Prior.Constant(usual) : parameter.DefaultPrior),
        ];
        for (var i = 0; i < replaced.Length; i++)
        {
            priors[replaced[i]] = ReadPrior(parameters, replaced[i], options.Prior[i].Value);
        }

        for (var i = 0; i < held.Length; i++)
        {
            priors[held[i]] = Prior.Constant(parameters.Checked(held[i], options.Fix[i].Value, "--fix"));
        }

        var joint = new JointPrior(Array.ConvertAll(study.Groups, group => group.TermValues), model, [.. all], priors);
        joint.RequireUsable();
        return joint;
    }

    /// <summary>Draws until the vector is possible. It gives up only on priors that <see cref="Of"/> would have refused.</summary>
    public bool TrySample(RandomStream random, Span<double> vector, int attempts = 100 * RarestPossible)
    {
        for (var attempt = 0; attempt < attempts; attempt++)
        {
            for (var position = 0; position < Priors.Length; position++)
            {
                vector[position] = Priors[position].Sample(random);
            }

            if (IsPossible(vector))
            {
                return true;
            }
        }

        return false;
    }

    public Interval SupportOf(int position) => Priors[position].Support.Intersect(Parameters[position].Range);

    public bool IsPossible(ReadOnlySpan<double> vector)
    {
        for (var position = 0; position < Parameters.Length; position++)
        {
            if (!Parameters[position].Allows(vector[position]))
            {
                return false;
            }
        }

        foreach (var terms in GroupTerms)
        {
            if (!Model.OnsetIn(terms, vector).IsPossible)
            {
                return false;
            }
        }

        return true;
    }

    private static Prior ReadPrior(ModelParameters parameters, int position, string text)
    {
        var parameter = parameters.All[position];
        Prior prior;
        try
        {
            prior = Prior.Parse(text);
        }
        catch (InputException error)
        {
            throw new InputException($"--prior {parameter.Name}: {error.Message}");
        }

        if (prior.IsConstant)
        {
            return Prior.Constant(parameters.Checked(position, prior.First, "--prior"));
        }

        // A normal or gamma prior is cut at the parameter's range, but bounds that the user wrote must lie within it.
        var inRange = prior.Support.Intersect(parameter.Range);
        if (inRange != prior.Support && double.IsFinite(prior.Support.Width))
        {
            throw new InputException(
                $"--prior {parameter.Name}={text} reaches out of the parameter's range. Keep it {parameter.RangeText}.");
        }

        // A beta prior can only be meant for the susceptible share itself, as the default one is.
        var isOnShare = parameter.Name == ModelParameters.SusceptibleLogit && prior.Family == PriorFamily.Beta;
        return isOnShare ? prior with { Family = PriorFamily.LogitOfBeta } : prior;
    }

    private void RequireUsable()
    {
        if (Free.Length == 0)
        {
            throw new InputException("Every parameter is held fixed, so there is nothing to infer. Use 'history simulate' for that.");
        }

        const int Wanted = 10;
        var random = StreamKey.For(0, "prior check").StreamAt(0);
        var vector = new double[Priors.Length];
        var possible = Enumerable.Range(0, Wanted * RarestPossible).Where(_ => TrySample(random, vector, attempts: 1));
        if (possible.Take(Wanted).Count() == Wanted)
        {
            return;
        }

        var outOfRange = Parameters.Where((parameter, position) => !parameter.Allows(vector[position])).FirstOrDefault();
        var cause = outOfRange is not null
            ? $"{outOfRange.Name} must be {outOfRange.RangeText}. Change its --prior"
            : $"in every group {Model.OnsetIn(GroupTerms[0], vector).Requirement}. Centre and scale large covariates, " +
              "or change --prior or --fix for onset_mean, its effects and onset_sd";
        throw new InputException($"The priors almost never give a possible model: {cause}.");
    }
}
