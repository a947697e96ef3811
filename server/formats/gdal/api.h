/* The part of GDAL's C interface that we use, declared here so that the build needs no GDAL. It is
 * found at run time, in any release from 3.3 on. One thread at a time may call it. */
#ifndef FORMATS_GDAL_API_H
#define FORMATS_GDAL_API_H

#include "common/problem.h"

typedef struct gdal_driver gdal_driver;
typedef struct gdal_dataset gdal_dataset;
typedef struct gdal_layer gdal_layer;
typedef struct gdal_definition gdal_definition;
typedef struct gdal_field gdal_field;
typedef struct gdal_feature gdal_feature;
typedef struct gdal_geometry gdal_geometry;
typedef struct gdal_crs gdal_crs;
typedef const char *const *gdal_strings; /* ends at a NULL */

typedef struct {
    double min_x, max_x, min_y, max_y;
} gdal_envelope;

/* The union OGRField, as it is for any type of list, and for binary. */
typedef struct {
    int count;
    const void *items;
} gdal_list;

enum { GDAL_OPEN_UPDATE = 1, GDAL_OPEN_VECTOR = 4, GDAL_OPEN_VERBOSE = 0x40 };
enum { GDAL_NO_FID = -1, GDAL_LITTLE_ENDIAN = 1, GDAL_X_IS_EAST = 0 };

/* Geometry types are ISO WKB's, and these. */
enum { GDAL_ANY_GEOMETRY = 0, GDAL_NO_GEOMETRY = 100 };

enum {
    FIELD_INTEGER,
    FIELD_INTEGER_LIST,
    FIELD_REAL,
    FIELD_REAL_LIST,
    FIELD_STRING,
    FIELD_STRING_LIST,
    FIELD_BINARY = 8,
    FIELD_DATE,
    FIELD_TIME,
    FIELD_DATE_TIME,
    FIELD_INTEGER64,
    FIELD_INTEGER64_LIST,
};

/* A time zone is 0 if unknown, or counts quarters of an hour from GDAL_UTC. */
enum { GDAL_LOCAL_TIME = 1, GDAL_UTC = 100, GDAL_ZONE_MINUTES = 15 };

enum { SUBTYPE_NONE, SUBTYPE_BOOLEAN, SUBTYPE_INT16, SUBTYPE_FLOAT32, SUBTYPE_JSON };

#define GDAL_FUNCTIONS(F)                                                                          \
    F(void, GDALAllRegister, void)                                                                 \
    F(void *, CPLSetErrorHandler, void (*)(int, int, const char *))                                \
    F(void, CPLSetConfigOption, const char *, const char *)                                        \
    F(void, VSIFree, void *)                                                                       \
    F(char **, VSIReadDirRecursive, const char *)                                                  \
    F(int, VSIRmdirRecursive, const char *)                                                        \
    F(int, CPLCopyFile, const char *, const char *)                                                \
    F(char *, CPLRecode, const char *, const char *, const char *)                                 \
    F(uint8_t *, CPLHexToBinary, const char *, int *)                                              \
    F(char **, CSLDuplicate, gdal_strings)                                                         \
    F(char **, CSLSetNameValue, char **, const char *, const char *)                               \
    F(void, CSLDestroy, char **)                                                                   \
    F(int, GDALGetDriverCount, void)                                                               \
    F(gdal_driver *, GDALGetDriver, int)                                                           \
    F(const char *, GDALGetDriverShortName, gdal_driver *)                                         \
    F(const char *, GDALGetMetadataItem, void *, const char *, const char *)                       \
    F(gdal_strings, GDALGetMetadata, void *, const char *)                                         \
    F(int, GDALSetMetadata, void *, gdal_strings, const char *)                                    \
    F(gdal_dataset *, GDALOpenEx, const char *, unsigned, gdal_strings, gdal_strings,              \
      gdal_strings)                                                                                \
    F(gdal_dataset *, GDALCreate, gdal_driver *, const char *, int, int, int, int, gdal_strings)   \
    F(void, GDALClose, gdal_dataset *)                                                             \
    F(char **, GDALGetFileList, gdal_dataset *)                                                    \
    F(gdal_driver *, GDALGetDatasetDriver, gdal_dataset *)                                         \
    F(int, GDALDatasetGetLayerCount, gdal_dataset *)                                               \
    F(gdal_layer *, GDALDatasetGetLayer, gdal_dataset *, int)                                      \
    F(gdal_layer *, GDALDatasetGetLayerByName, gdal_dataset *, const char *)                       \
    F(gdal_layer *, GDALDatasetCreateLayer, gdal_dataset *, const char *, gdal_crs *, unsigned,    \
      char **)                                                                                     \
    F(int, GDALDatasetDeleteLayer, gdal_dataset *, int)                                            \
    F(gdal_layer *, GDALDatasetExecuteSQL, gdal_dataset *, const char *, void *, const char *)     \
    F(void, GDALDatasetReleaseResultSet, gdal_dataset *, gdal_layer *)                             \
    F(int, GDALDatasetStartTransaction, gdal_dataset *, int)                                       \
    F(int, GDALDatasetCommitTransaction, gdal_dataset *)                                           \
    F(void *, GDALDatasetGetFieldDomain, gdal_dataset *, const char *)                             \
    F(bool, GDALDatasetAddFieldDomain, gdal_dataset *, void *, char **)                            \
    F(const char *, OGR_L_GetName, gdal_layer *)                                                   \
    F(unsigned, OGR_L_GetGeomType, gdal_layer *)                                                   \
    F(const char *, OGR_L_GetFIDColumn, gdal_layer *)                                              \
    F(const char *, OGR_L_GetGeometryColumn, gdal_layer *)                                         \
    F(gdal_crs *, OGR_L_GetSpatialRef, gdal_layer *)                                               \
    F(gdal_definition *, OGR_L_GetLayerDefn, gdal_layer *)                                         \
    F(gdal_feature *, OGR_L_GetNextFeature, gdal_layer *)                                          \
    F(gdal_feature *, OGR_L_GetFeature, gdal_layer *, int64_t)                                     \
    F(int64_t, OGR_L_GetFeatureCount, gdal_layer *, int)                                           \
    F(void, OGR_L_ResetReading, gdal_layer *)                                                      \
    F(int, OGR_L_CreateField, gdal_layer *, gdal_field *, int)                                     \
    F(int, OGR_L_CreateFeature, gdal_layer *, gdal_feature *)                                      \
    F(int, OGR_FD_GetFieldCount, gdal_definition *)                                                \
    F(int, OGR_FD_GetGeomFieldCount, gdal_definition *)                                            \
    F(void *, OGR_FD_GetGeomFieldDefn, gdal_definition *, int)                                     \
    F(const char *, OGR_GFld_GetNameRef, void *)                                                   \
    F(int, OGR_FD_GetFieldIndex, gdal_definition *, const char *)                                  \
    F(gdal_field *, OGR_FD_GetFieldDefn, gdal_definition *, int)                                   \
    F(gdal_field *, OGR_Fld_Create, const char *, int)                                             \
    F(void, OGR_Fld_Destroy, gdal_field *)                                                         \
    F(const char *, OGR_Fld_GetNameRef, gdal_field *)                                              \
    F(int, OGR_Fld_GetType, gdal_field *)                                                          \
    F(int, OGR_Fld_GetSubType, gdal_field *)                                                       \
    F(void, OGR_Fld_SetSubType, gdal_field *, int)                                                 \
    F(int, OGR_Fld_GetWidth, gdal_field *)                                                         \
    F(void, OGR_Fld_SetWidth, gdal_field *, int)                                                   \
    F(int, OGR_Fld_GetPrecision, gdal_field *)                                                     \
    F(void, OGR_Fld_SetPrecision, gdal_field *, int)                                               \
    F(int, OGR_Fld_IsNullable, gdal_field *)                                                       \
    F(void, OGR_Fld_SetNullable, gdal_field *, int)                                                \
    F(int, OGR_Fld_IsUnique, gdal_field *)                                                         \
    F(void, OGR_Fld_SetUnique, gdal_field *, int)                                                  \
    F(const char *, OGR_Fld_GetDefault, gdal_field *)                                              \
    F(void, OGR_Fld_SetDefault, gdal_field *, const char *)                                        \
    F(const char *, OGR_Fld_GetAlternativeNameRef, gdal_field *)                                   \
    F(void, OGR_Fld_SetAlternativeName, gdal_field *, const char *)                                \
    F(const char *, OGR_Fld_GetDomainName, gdal_field *)                                           \
    F(void, OGR_Fld_SetDomainName, gdal_field *, const char *)                                     \
    F(const char *, OGR_GetFieldTypeName, int)                                                     \
    F(const char *, OGR_GetFieldSubTypeName, int)                                                  \
    F(gdal_feature *, OGR_F_Create, gdal_definition *)                                             \
    F(void, OGR_F_Destroy, gdal_feature *)                                                         \
    F(int64_t, OGR_F_GetFID, gdal_feature *)                                                       \
    F(int, OGR_F_SetFID, gdal_feature *, int64_t)                                                  \
    F(gdal_geometry *, OGR_F_GetGeometryRef, gdal_feature *)                                       \
    F(int, OGR_F_SetGeometryDirectly, gdal_feature *, gdal_geometry *)                             \
    F(int, OGR_F_IsFieldSetAndNotNull, gdal_feature *, int)                                        \
    F(void, OGR_F_SetFieldNull, gdal_feature *, int)                                               \
    F(int64_t, OGR_F_GetFieldAsInteger64, gdal_feature *, int)                                     \
    F(void, OGR_F_SetFieldInteger64, gdal_feature *, int, int64_t)                                 \
    F(double, OGR_F_GetFieldAsDouble, gdal_feature *, int)                                         \
    F(void, OGR_F_SetFieldDouble, gdal_feature *, int, double)                                     \
    F(const char *, OGR_F_GetFieldAsString, gdal_feature *, int)                                   \
    F(void, OGR_F_SetFieldString, gdal_feature *, int, const char *)                               \
    F(const gdal_list *, OGR_F_GetRawFieldRef, gdal_feature *, int)                                \
    F(void, OGR_F_SetFieldBinary, gdal_feature *, int, int, const void *)                          \
    F(void, OGR_F_SetFieldInteger64List, gdal_feature *, int, int, const int64_t *)                \
    F(void, OGR_F_SetFieldDoubleList, gdal_feature *, int, int, const double *)                    \
    F(void, OGR_F_SetFieldStringList, gdal_feature *, int, gdal_strings)                           \
    F(int, OGR_F_GetFieldAsDateTimeEx, gdal_feature *, int, int *, int *, int *, int *, int *,     \
      float *, int *)                                                                              \
    F(void, OGR_F_SetFieldDateTimeEx, gdal_feature *, int, int, int, int, int, int, float, int)    \
    F(int, OGR_G_CreateFromWkbEx, const void *, gdal_crs *, gdal_geometry **, size_t)              \
    F(void, OGR_G_DestroyGeometry, gdal_geometry *)                                                \
    F(gdal_geometry *, OGR_G_ForceTo, gdal_geometry *, unsigned, gdal_strings)                     \
    F(gdal_geometry *, OGR_G_GetLinearGeometry, gdal_geometry *, double, gdal_strings)             \
    F(int, OGR_G_HasCurveGeometry, gdal_geometry *, int)                                           \
    F(unsigned, OGR_G_GetGeometryType, gdal_geometry *)                                            \
    F(int, OGR_G_IsEmpty, gdal_geometry *)                                                         \
    F(void, OGR_G_GetEnvelope, gdal_geometry *, gdal_envelope *)                                   \
    F(int, OGR_G_ExportToIsoWkt, gdal_geometry *, char **)                                         \
    F(int, OGR_G_GetGeometryCount, gdal_geometry *)                                                \
    F(gdal_geometry *, OGR_G_GetGeometryRef, gdal_geometry *, int)                                 \
    F(int, OGR_G_GetPointCount, gdal_geometry *)                                                   \
    F(void, OGR_G_GetPointZM, gdal_geometry *, int, double *, double *, double *, double *)        \
    F(size_t, OGR_G_WkbSizeEx, gdal_geometry *)                                                    \
    F(int, OGR_G_ExportToIsoWkb, gdal_geometry *, int, void *)                                     \
    F(unsigned, OGR_GT_Flatten, unsigned)                                                          \
    F(int, OGR_GT_IsSubClassOf, unsigned, unsigned)                                                \
    F(unsigned, OGR_GT_GetLinear, unsigned)                                                        \
    F(int, OGR_GT_HasZ, unsigned)                                                                  \
    F(int, OGR_GT_HasM, unsigned)                                                                  \
    F(unsigned, OGR_GT_SetModifier, unsigned, int, int)                                            \
    F(const char *, OGRGeometryTypeToName, unsigned)                                               \
    F(gdal_crs *, OSRNewSpatialReference, const char *)                                            \
    F(gdal_crs *, OSRClone, gdal_crs *)                                                            \
    F(void, OSRRelease, gdal_crs *)                                                                \
    F(int, OSRSetFromUserInput, gdal_crs *, const char *)                                          \
    F(void, OSRSetAxisMappingStrategy, gdal_crs *, int)                                            \
    F(int, OSRIsSameEx, gdal_crs *, gdal_crs *, gdal_strings)                                      \
    F(int, OSRExportToWktEx, gdal_crs *, char **, gdal_strings)                                    \
    F(int, OSRIsGeographic, gdal_crs *)                                                            \
    F(int, OSRIsGeocentric, gdal_crs *)                                                            \
    F(double, OSRGetLinearUnits, gdal_crs *, char **)                                              \
    F(double, OSRGetAngularUnits, gdal_crs *, char **)                                             \
    F(const char *, OSRGetName, gdal_crs *)                                                        \
    F(const char *, OSRGetAuthorityName, gdal_crs *, const char *)                                 \
    F(const char *, OSRGetAuthorityCode, gdal_crs *, const char *)

#define GDAL_POINTER(result, name, ...) result (*name)(__VA_ARGS__);
extern struct gdal_functions {
    GDAL_FUNCTIONS(GDAL_POINTER)
} gdal;

static inline const char *field_name_at(gdal_definition *fields, int index)
{
    return gdal.OGR_Fld_GetNameRef(gdal.OGR_FD_GetFieldDefn(fields, index));
}

/* Fills `gdal` the first time. */
bool gdal_load(problem *failure);

/* GDAL prints nothing. The first error and the first warning since gdal_forget are kept here. */
extern struct gdal_messages {
    char error[320], warning[320];
} gdal_said;

static inline void gdal_forget(void)
{
    gdal_said.error[0] = gdal_said.warning[0] = '\0';
}

/* Sets the problem to what could not be done, and GDAL's reason. Returns false. */
bool gdal_fail(problem *failure, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
