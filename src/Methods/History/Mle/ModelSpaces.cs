using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Likelihood;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Mle;

/// <summary>Turns --model, --cuts, --fix and --estimate into each model's space, and checks them against the cohort.</summary>
internal static class ModelSpaces
{
    public static ParameterSpace[] Read(MleOptions options, ExaminedCohort cohort)
    {
        var models = ModelsOf(options, cohort.Terms);

        // A name that no model has is reported by the first.
        var strays = options.Freedom.Fix.Where(pair => !models.Any(model => Has(model, pair)));
        new ModelParameters(models[0]).Locate(strays.Select(pair => pair.Name), "--fix");

        TermScale[] scales = [.. cohort.Terms.Select((_, term) => TermScale.Of(cohort.Study.Groups, term))];
        var spaces = Array.ConvertAll(models, model => ParameterSpace.Of(model, FixedValues(model, options), scales));
        foreach (var (model, values, free) in spaces)
        {
            if (free.Length == 0)
            {
                throw new InputException($"--fix holds every parameter of {model.Name}. Free one, or use history likelihood.");
            }

            cohort.RequirePossible(model.Name, values[model.SensitivityIndex], values[model.IndolentIndex], "add --estimate sensitivity");
        }

        cohort.Study.RequireDiagnosis();
        bool HasFreeEffects(int term) => spaces.All(space => double.IsNaN(space.Fixed[1 + term] + space.Fixed[0]));

        TermScale.RequireSeparable(cohort.Study.Grouping, [.. Enumerable.Range(0, scales.Length).Where(HasFreeEffects)]);
        return spaces;
    }

    private static DiseaseModel[] ModelsOf(MleOptions options, string[] terms)
    {
        if (options.Model.Length == 0 || options.Model.Distinct().Count() < options.Model.Length)
        {
            throw new InputException($"--model {OptionText.Format(options.Model)}: name one model or more, each once.");
        }

        var usesCuts = options.Model.Any(name => name.Sojourn == SojournFamily.Piecewise);
        double[] CutsFor(ModelName name) => usesCuts && name.Sojourn != SojournFamily.Piecewise ? [] : options.Disease.Cuts;
        return Array.ConvertAll(options.Model, name => DiseaseModel.Of(name, CutsFor(name), terms));
    }

    private static bool Has(DiseaseModel model, NamedNumber pair) =>
        new ModelParameters(model).All.Any(parameter => Names.Same(parameter.Name, pair.Name));

    private static double[] FixedValues(DiseaseModel model, MleOptions options)
    {
        var parameters = new ModelParameters(model);
        var values = parameters.Given([.. options.Freedom.Fix.Where(pair => Has(model, pair))], "--fix");
        foreach (var optional in Enum.GetValues<OptionalParameter>())
        {
            var position = optional == OptionalParameter.Sensitivity ? model.SensitivityIndex : model.IndolentIndex;
            var isEstimated = options.Freedom.Estimate.Contains(optional);
            if (isEstimated && !double.IsNaN(values[position]))
            {
                throw new InputException($"{parameters.All[position].Name} is in both --fix and --estimate. Keep one.");
            }

            if (!isEstimated && double.IsNaN(values[position]))
            {
                values[position] = parameters.All[position].UsualValue!.Value;
            }
        }

        return values;
    }
}
