// By default Swagger UI sends the spec's address to a validator on another site.
SwaggerUIBundle({ url: '/openapi.yaml', dom_id: '#api', validatorUrl: null, deepLinking: true });
